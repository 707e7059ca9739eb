//! Pages of words that move to a temporary file. The file has no name, so it is gone however the
//! process ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, Once, OnceLock, PoisonError};

static REPORT: OnceLock<fn(&str)> = OnceLock::new();

/// Has `report` told, once, if the temporary folder is full or unusable. Pages then stay in memory.
pub fn on_spill_failure(report: fn(&str)) {
    REPORT.get_or_init(|| report);
}

#[derive(Clone, Debug)]
enum Page {
    InMemory(Vec<u32>),
    InFile { offset: u64, words: usize },
}

/// A clone shares the file, in which nothing is ever overwritten.
#[derive(Clone, Debug, Default)]
pub struct Pages {
    pages: Vec<Page>,
    /// So many more words may stay in memory.
    allowance: usize,
    file: Option<Arc<Mutex<File>>>,
}

impl Pages {
    /// The first pages stay in memory, up to `allowance` words.
    pub fn new(allowance: usize) -> Pages {
        Pages { allowance, ..Pages::default() }
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    pub fn push(&mut self, words: &[u32]) {
        if words.len() > self.allowance {
            match self.append(words) {
                Ok(offset) => return self.pages.push(Page::InFile { offset, words: words.len() }),
                Err(error) => report(&error),
            }
            self.allowance = usize::MAX;
        }
        self.allowance -= words.len();
        self.pages.push(Page::InMemory(words.to_vec()));
    }

    /// Adds a page for [`Pages::bytes`], and returns its index.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> usize {
        let (words, rest) = bytes.as_chunks();
        let mut last = [rest.len() as u8; 4];
        last[..rest.len()].copy_from_slice(rest);
        self.push(&Vec::from_iter(words.iter().chain([&last]).map(|&it| u32::from_ne_bytes(it))));
        self.count() - 1
    }

    pub fn bytes(&self, index: usize) -> Vec<u8> {
        let mut bytes = Vec::from_iter(self.get(index).iter().flat_map(|word| word.to_ne_bytes()));
        bytes.truncate(bytes.len() - 4 + usize::from(bytes[bytes.len() - 1]));
        bytes
    }

    /// # Panics
    /// If the system does not give back what it has taken.
    pub fn get(&self, index: usize) -> Cow<'_, [u32]> {
        match self.pages[index] {
            Page::InMemory(ref words) => words.into(),
            Page::InFile { offset, words } => {
                self.read(offset, words).expect("a temporary file can be read back").into()
            }
        }
    }

    fn append(&mut self, words: &[u32]) -> io::Result<u64> {
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(Arc::new(Mutex::new(tempfile::tempfile()?))),
        };
        let bytes: Vec<[u8; 4]> = words.iter().map(|word| word.to_ne_bytes()).collect();
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes.as_flattened())?;
        Ok(offset)
    }

    fn read(&self, offset: u64, words: usize) -> io::Result<Vec<u32>> {
        let file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![[0; 4]; words];
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(u32::from_ne_bytes).collect())
    }
}

/// Lists of words that spill, and are read back in either order.
#[derive(Debug, Default)]
pub struct Records {
    pages: Pages,
    /// Each record stands behind its length.
    last_page: Vec<u32>,
    count: usize,
}

const PAGE_WORDS: usize = 1 << 18;

impl Records {
    /// The first records stay in memory, up to `allowance` words.
    pub fn new(allowance: usize) -> Records {
        Records { pages: Pages::new(allowance), ..Records::default() }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds the words that `append` appends, and returns the index of their record.
    #[inline]
    pub fn push(&mut self, append: impl FnOnce(&mut Vec<u32>)) -> usize {
        if self.last_page.len() >= PAGE_WORDS {
            self.pages.push(&self.last_page);
            self.last_page.clear();
        }
        let start = self.last_page.len();
        self.last_page.push(0);
        append(&mut self.last_page);
        self.last_page[start] = (self.last_page.len() - start - 1) as u32;
        self.count += 1;
        self.count - 1
    }

    /// Passes the index and the words of each record to `visit`.
    pub fn visit(&self, backward: bool, mut visit: impl FnMut(usize, &[u32])) {
        let (last, mut seen) = (self.pages.count(), 0);
        for at in (0..=last).map(|at| if backward { last - at } else { at }) {
            let page = if at == last { Cow::from(&self.last_page) } else { self.pages.get(at) };
            let (mut rest, mut records) = (&page[..], Vec::new());
            while let Some(&length) = rest.split_off_first() {
                records.extend(rest.split_off(..length as usize));
            }
            if backward {
                records.reverse();
            }
            for words in records {
                visit(if backward { self.count - 1 - seen } else { seen }, words);
                seen += 1;
            }
        }
    }
}

fn report(error: &io::Error) {
    static ONCE: Once = Once::new();
    let folder = std::env::temp_dir();
    let message = format!(
        "cannot write a temporary file in {}: {error}; the evidence stays in memory. \
         Set TMPDIR to a folder with room",
        folder.display()
    );
    ONCE.call_once(|| REPORT.get().into_iter().for_each(|report| report(&message)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_in_both_orders() {
        let (mut records, record) = (Records::default(), |at| vec![at as u32; at % 9 * 100]);
        (0..2000).for_each(|at| assert_eq!(records.push(|words| words.extend(record(at))), at));
        assert!(records.pages.count() > 1);
        for backward in [false, true] {
            let mut expected: Vec<usize> = (0..2000).collect();
            records.visit(backward, |at, words| {
                assert_eq!(at, expected.remove(if backward { expected.len() - 1 } else { 0 }));
                assert_eq!(words, record(at));
            });
            assert!(expected.is_empty());
        }
    }

    #[test]
    fn pages_come_back_from_memory_and_from_a_shared_file() {
        let mut pages = Pages::new(3);
        pages.push(&[1, 2]);
        pages.push(&[3, u32::MAX]);
        let mut twin = pages.clone();
        twin.push(&[7, 8, 9]);
        pages.push(&[4, 5]);
        assert!(matches!(pages.pages[..], [Page::InMemory(_), Page::InFile { .. }, _]));
        assert_eq!([0, 1, 2].map(|at| pages.get(at).to_vec()), [[1, 2], [3, u32::MAX], [4, 5]]);
        assert_eq!(*twin.get(2), [7, 8, 9]);
    }
}
