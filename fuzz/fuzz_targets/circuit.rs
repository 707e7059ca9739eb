//! A circuit in BLIF or AIGER, and its blocks: a line `e NAMES` for `--exists`, any other for
//! `--forall`. The formula has the function and the prefix that a slow reading of these gives, and
//! keeps both through the writer of BLIF.
#![no_main]

use formats::input::text::decode;
use formats::input::{Format, NamedBlock, Options, read, read_with};
use formats::netlist::Netlist;
use formats::{aiger, buses};
use formula::{Edge, Formula, Level, Matrix, Player, Prefix};
use qedbf_fuzz::{choices, files, written};
use std::collections::BTreeMap;

/// The value of each signal, by name.
type Values = BTreeMap<String, bool>;

const SAMPLES: usize = 4;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [file, lines] = files(bytes);
    let block = |line: &str| {
        let (keyword, names) = line.split_once(' ')?;
        Some(NamedBlock { player: Player::winner_of(keyword == "e"), names: names.into() })
    };
    let blocks = Vec::from_iter(decode(lines).lines().filter_map(block));
    // The other readers would draw the fuzzer away, and a binary header may declare millions of inputs.
    let is_large = aiger::read_with_latches(file).is_ok_and(|it| it.0.inputs.len() > 1000);
    if is_large || !(aiger::recognises(file) || file.starts_with(b".") || file.starts_with(b"# ")) {
        return;
    }
    let parsed = match read_with(file, Options { blocks: &blocks, ..Options::default() }) {
        Ok(parsed) if matches!(parsed.format, Format::Blif | Format::Qaiger) => parsed,
        Ok(_) => return assert!(blocks.is_empty()),
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    let formula = parsed.formula;
    let names = Vec::from_iter(formula.prefix.vars().map(|var| formula.names.of(var).into_owned()));
    if !blocks.is_empty() {
        assert_eq!(formula.prefix, prefix(&names, &blocks));
    }
    for bus in buses::find(&names) {
        let bits = Vec::from_iter(bus.bits.iter().map(|&position| names[position].clone()));
        assert_eq!(bits, Vec::from_iter((0..bits.len()).map(|it| format!("{}[{it}]", bus.name))));
    }
    let copy = through_blif(&formula, &names);
    let rng = &mut choices(bytes);
    for _ in 0..SAMPLES {
        let values = Values::from_iter(names.iter().map(|name| (name.clone(), rng.bool())));
        let expected = match parsed.format {
            Format::Blif => blif_output(&decode(file), values.clone()),
            _ => aiger_output(file, &values, blocks.is_empty()),
        };
        let by_var = Vec::from_iter(names.iter().map(|name| values[name]));
        assert_eq!(testkit::evaluate(&formula, &by_var), expected);
        let by_turn = Vec::from_iter(turns(&formula).map(|(_, index)| by_var[index]));
        let mut by_var = by_var;
        turns(&copy).zip(by_turn).for_each(|((_, index), value)| by_var[index] = value);
        assert_eq!(testkit::evaluate(&copy, &by_var), expected);
    }
});

/// The owner and the index of each variable, in the order of play.
fn turns(formula: &Formula) -> impl Iterator<Item = (Player, usize)> {
    qedbf_fuzz::oracle::moves_of(&formula.prefix).into_iter()
}

fn through_blif(formula: &Formula, names: &[String]) -> Formula {
    let Matrix::Circuit(circuit) = &formula.matrix else { panic!("a circuit gives clauses") };
    let mut names = Vec::from_iter(names.iter().cloned().map(Some));
    names.resize(names.len() + circuit.gate_count(), None);
    let netlist = Netlist::new(formula.prefix.clone(), circuit.clone(), names);
    let text = written(|out| netlist.write_blif(out)).unwrap();
    let copy = read(&text).unwrap_or_else(|error| panic!("{error} in\n{}", decode(&text))).formula;
    assert!(turns(&copy).map(|it| it.0).eq(turns(formula).map(|it| it.0)));
    copy
}

fn prefix(names: &[String], blocks: &[NamedBlock]) -> Prefix {
    let fits = |pattern: &str, name: &String| {
        let ends = pattern.split_once("..").map(|(a, b)| [a, b].map(str::parse::<u64>));
        let number = |name: &String| name.parse::<u64>().ok().filter(|it| it.to_string() == *name);
        match (pattern.strip_suffix('*'), ends) {
            _ if names.iter().any(|it| it == pattern) => name == pattern,
            (Some(start), _) if names.iter().any(|it| it.starts_with(start)) => {
                name.starts_with(start)
            }
            (_, Some([Ok(a), Ok(b)]))
                if (a.min(b)..=a.max(b)).all(|it| names.contains(&it.to_string())) =>
            {
                number(name).is_some_and(|it| (a.min(b)..=a.max(b)).contains(&it))
            }
            _ => name.starts_with(&format!("{pattern}[")),
        }
    };
    let has = |block: &NamedBlock, name: &String| match names.contains(&block.names) {
        true => block.names == *name,
        false => block.names.split(',').any(|pattern| fits(pattern.trim(), name)),
    };
    let level = |name: &String| {
        let rank = blocks.iter().position(|block| has(block, name));
        let player =
            rank.map_or(blocks[blocks.len() - 1].player.opponent(), |it| blocks[it].player);
        Level(2 * rank.unwrap_or(blocks.len()) as u32).round_up_to(player)
    };
    Prefix::new(names.iter().map(level).collect())
}

/// Evaluates each table whose inputs have values, until none is left.
fn blif_output(text: &str, mut values: Values) -> bool {
    let (mut statements, mut goes_on) = (Vec::<Vec<&str>>::new(), false);
    for line in text.lines() {
        let code = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        let mut words = Vec::from_iter(code);
        let last = words.pop().unwrap_or_default().trim_end_matches('\x1a');
        words.extend(Some(last.trim_end_matches('\\')).filter(|word| !word.is_empty()));
        match statements.last_mut().filter(|_| goes_on) {
            Some(statement) => statement.extend(words),
            None => statements.push(words),
        }
        goes_on = last.ends_with('\\');
    }
    statements.retain(|words| !words.is_empty());
    let model = statements.split(|words| words[0] == ".end").next().unwrap();
    let outputs = model.iter().filter(|words| words[0] == ".outputs").flat_map(|it| &it[1..]);
    while outputs.clone().any(|&name| !values.contains_key(name)) {
        let known = values.len();
        for chunk in model.chunk_by(|_, next| !next[0].starts_with('.')) {
            let (head, rows) = (&chunk[0], &chunk[1..]);
            let [keyword @ (".names" | ".conn" | ".barbuf"), ref inputs @ .., output] = head[..]
            else {
                continue;
            };
            let inputs = inputs.iter().map(|&name| values.get(name).copied());
            let Some(inputs) = inputs.collect::<Option<Vec<bool>>>() else { continue };
            let fits = |row: &Vec<&str>| {
                let mut cells = inputs.iter().zip(row[0].chars());
                cells.all(|(&value, cell)| cell != if value { '0' } else { '1' })
            };
            let lists_zeros = rows.first().is_some_and(|row| row.last() == Some(&"0"));
            let value =
                if keyword == ".names" { rows.iter().any(fits) != lists_zeros } else { inputs[0] };
            values.insert(output.into(), value);
        }
        assert!(values.len() > known, "an output has no value");
    }
    outputs.into_iter().all(|&name| values[name])
}

fn aiger_output(file: &[u8], values: &Values, has_levels: bool) -> bool {
    let text = if file.starts_with(b"aig ") { None } else { Some(decode(file)) };
    let file = text.as_ref().map_or(file, |text| text.as_bytes());
    let (aiger, latches) = aiger::read_with_latches(file).unwrap();
    let (mut nodes, inputs) = (vec![false], aiger.inputs.len() - latches);
    for (position, symbol) in aiger.inputs.iter().enumerate() {
        let unnamed = match position.checked_sub(inputs) {
            Some(latch) => format!("l{latch}"),
            None => format!("i{position}"),
        };
        let symbol = symbol.as_deref().unwrap_or(&unnamed);
        nodes.push(match symbol.split_once([' ', '\t']) {
            Some((level, name)) if has_levels && level.bytes().all(|it| it.is_ascii_digit()) => {
                values[name.trim_ascii_start()]
            }
            _ => values[symbol],
        });
    }
    let holds = |nodes: &[bool], edge: Edge| nodes[edge.node().index()] != edge.is_negated();
    for &[a, b] in &aiger.gates {
        nodes.push(holds(&nodes, a) && holds(&nodes, b));
    }
    aiger.outputs.iter().all(|output| holds(&nodes, output.0))
}
