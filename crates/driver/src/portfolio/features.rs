//! What `--without` can switch off.

use simplify::preprocess::{Technique, Techniques};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Clause(Technique),
    Preprocessing,
    Gates,
    Interpolation,
    Sweeping,
    Sharing,
    Learning,
    Forcing,
    Components,
    Deepening,
}

impl Feature {
    const OTHERS: [(Feature, &str); 9] = [
        (Feature::Preprocessing, "preprocessing"),
        (Feature::Gates, "gates"),
        (Feature::Interpolation, "interpolation"),
        (Feature::Sweeping, "sweeping"),
        (Feature::Sharing, "sharing"),
        (Feature::Learning, "learning"),
        (Feature::Forcing, "forcing"),
        (Feature::Components, "components"),
        (Feature::Deepening, "deepening"),
    ];

    /// Each feature with its name, the clause techniques first.
    pub fn all() -> impl Iterator<Item = (Feature, &'static str)> + Clone {
        let clauses = Technique::ALL.map(|(technique, name)| (Feature::Clause(technique), name));
        clauses.into_iter().chain(Feature::OTHERS)
    }

    pub fn name(self) -> &'static str {
        Feature::all().find(|entry| entry.0 == self).expect("every feature has a name").1
    }
}

#[derive(Clone, Debug, Default)]
pub struct Features {
    pub without: Vec<Feature>,
}

impl Features {
    pub fn has(&self, feature: Feature) -> bool {
        !self.without.contains(&feature)
    }

    pub fn techniques(&self) -> Techniques {
        let all = Technique::ALL.into_iter().map(|entry| entry.0);
        all.filter(|&it| self.has(Feature::Clause(it))).fold(Techniques::NONE, Techniques::with)
    }
}
