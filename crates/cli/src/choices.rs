//! Parsers for the choices that the driver knows by name.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use driver::{Feature, Named};

pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let values = T::ALL.iter().map(|&(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|name| T::named(&name).ok_or("unknown"))
}

/// Any feature, or only the clause techniques.
pub fn feature(clauses_only: bool) -> impl TypedValueParser<Value = Feature> {
    let all = Feature::all().filter(|entry| !clauses_only || matches!(entry.0, Feature::Clause(_)));
    let find = |name: String| Feature::all().find(|entry| entry.1 == name).map(|entry| entry.0);
    PossibleValuesParser::new(all.map(|entry| entry.1))
        .try_map(move |name| find(name).ok_or("unknown"))
}
