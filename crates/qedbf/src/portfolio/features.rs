//! What `--without` can switch off.

use clap::builder::{PossibleValuesParser, TypedValueParser};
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
}

impl Feature {
    const OTHERS: [(Feature, &str); 7] = [
        (Feature::Preprocessing, "preprocessing"),
        (Feature::Gates, "gates"),
        (Feature::Interpolation, "interpolation"),
        (Feature::Sweeping, "sweeping"),
        (Feature::Sharing, "sharing"),
        (Feature::Learning, "learning"),
        (Feature::Forcing, "forcing"),
    ];

    pub fn name(self) -> &'static str {
        let clauses = Technique::ALL.map(|(technique, name)| (Feature::Clause(technique), name));
        let mut all = clauses.into_iter().chain(Feature::OTHERS);
        all.find(|entry| entry.0 == self).expect("every feature has a name").1
    }

    /// Parses the name of any feature, or only those of the clause techniques.
    pub fn parser(clauses_only: bool) -> impl TypedValueParser<Value = Feature> {
        let clauses = Technique::ALL.map(|(technique, name)| (Feature::Clause(technique), name));
        let all = [&clauses[..], if clauses_only { &[] } else { &Feature::OTHERS }].concat();
        let names = PossibleValuesParser::new(all.iter().map(|entry| entry.1).collect::<Vec<_>>());
        names.try_map(move |name| {
            all.iter().find(|entry| entry.1 == name).map(|it| it.0).ok_or("unknown")
        })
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
