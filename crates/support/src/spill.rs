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
