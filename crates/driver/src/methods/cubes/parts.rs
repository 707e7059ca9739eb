//! The files of the parts. Their names follow from the formula, the cube and the evidence that is
//! wanted, so a later run finds just those that it can use.

use crate::{Named, PartNeeds, PartReport};
use certify::parts::PartFiles;
use check::Subject;
use files::Failure;
use formats::{certificate, output};
use formula::{Formula, Matrix, Strategy, Var};
use rustc_hash::FxHashMap;
use simplify::cubes::{Cube, CubeId};
use std::fmt::Display;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Parts<'a> {
    formula: &'a Formula,
    subject: Subject,
    folder: PathBuf,
    pub needs: PartNeeds,
    /// Those that an earlier run has finished.
    pub resumed: Vec<CubeId>,
    digests: FxHashMap<CubeId, u64>,
}

impl<'a> Parts<'a> {
    pub fn new(formula: &'a Formula, folder: &Path, needs: PartNeeds) -> Parts<'a> {
        let (subject, digests) = (Subject::of(formula), FxHashMap::default());
        Parts { formula, subject, folder: folder.into(), needs, resumed: Vec::new(), digests }
    }

    /// Gives an open cube its file.
    pub fn name(&mut self, id: CubeId, cube: &Cube) -> PathBuf {
        let (mut hasher, proof) = (DefaultHasher::new(), self.needs.proof.map(Named::name));
        (self.subject, proof, &cube.decisions, cube.values(&self.formula.prefix)).hash(&mut hasher);
        self.digests.insert(id, hasher.finish());
        self.file(id).expect("it has just been named")
    }

    pub fn file(&self, id: CubeId) -> Option<PathBuf> {
        Some(self.folder.join(format!("part-{:016x}", self.digests.get(&id)?)))
    }

    pub fn write(&self, file: &Path, cube: &Cube) -> Result<(), Failure> {
        let part = cube.part(self.formula);
        files::write(file, |out| match part.matrix {
            Matrix::Cnf(_) => output::write_qdimacs(&part, out),
            Matrix::Circuit(_) => output::write_qcir(&part, out),
        })
    }

    pub fn has_evidence(&self, file: &Path) -> bool {
        self.evidence_files(file).all(|evidence| evidence.is_file())
    }

    fn evidence_files(&self, file: &Path) -> impl Iterator<Item = PathBuf> {
        let endings = self.needs.proof.map(Named::name).into_iter();
        endings.chain(self.needs.strategy.then_some("aig")).map(|it| file.with_extension(it))
    }

    pub fn note_split(&self, file: &Path, var: Var) -> Result<(), Failure> {
        let path = file.with_extension("split");
        fs::write(&path, format!("{}\n", var.index() + 1))
            .map_err(|it| files::failure_in(&path, it))
    }

    /// The variable on which an earlier run has split the cube.
    pub fn earlier_split(&self, file: &Path, cube: &Cube) -> Option<Var> {
        let number: usize =
            fs::read_to_string(file.with_extension("split")).ok()?.trim().parse().ok()?;
        cube.open.iter().copied().find(|var| var.index() + 1 == number)
    }

    pub fn fault(&self, id: CubeId, cause: impl Display) -> Failure {
        let name = self.file(id).map_or(id.index().to_string(), |file| files::name_of(&file));
        if self.resumed.contains(&id) && self.file(id).is_some_and(|file| self.discard(&file)) {
            let advice = "it has been dropped, so run the command again";
            return Failure::BadInput(format!("the kept {name} is damaged ({cause}); {advice}"));
        }
        Failure::SelfCheck(format!("part {name}: {cause}"))
    }

    /// The report goes too, as a run without evidence keeps nothing else.
    fn discard(&self, file: &Path) -> bool {
        let mut kept = self.evidence_files(file).chain([file.with_extension(PartReport::ENDING)]);
        kept.all(|path| fs::remove_file(path).is_ok())
    }

    fn evidence(&self, id: CubeId, ending: &str) -> Result<PathBuf, String> {
        Ok(self.file(id).ok_or("it has no file")?.with_extension(ending))
    }
}

impl PartFiles for Parts<'_> {
    fn strategy(&self, id: CubeId, part: &Formula) -> Result<Strategy, String> {
        let bytes =
            files::read_bytes(&self.evidence(id, "aig")?).map_err(|it| it.reason().to_owned())?;
        certificate::read(&bytes, part).map(|read| read.strategy).map_err(|error| error.to_string())
    }

    fn proof(&self, id: CubeId) -> Result<Box<dyn Read + '_>, String> {
        let path = self.evidence(id, self.needs.proof.map_or("", Named::name))?;
        Ok(Box::new(files::open(&path).map_err(|failure| failure.reason().to_owned())?))
    }
}
