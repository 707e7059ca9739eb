use super::*;
use crate::scan::{ReadError, ScanError};
use formula::{Lit, Player};

fn read_all(mut bytes: &[u8], wants: bool) -> Result<Vec<(Item, QrpStep)>, ReadError> {
    let dialect = Dialect::of(bytes).unwrap();
    let mut reader = Reader::new(&mut bytes, dialect)?;
    let mut items = Vec::new();
    loop {
        let mut step = QrpStep::default();
        match reader.next(&mut step, |_| wants)? {
            Item::End => return Ok(items),
            item => items.push((item, step)),
        }
    }
}

#[test]
fn the_head_tells_the_dialect() {
    for (head, expected) in [
        ("c hello\n\np  qrp 1 2\n", Some(Dialect::Qrp)),
        ("p bqrp 1 2\0\0e", Some(Dialect::BinaryQrp)),
        ("e 9 17 0 \n", Some(Dialect::Qute)),
        ("34 0 8 16 0 31 15 0 \n", Some(Dialect::MiniQu)),
        ("34 1 8 0 0\n", Some(Dialect::MiniQu)),
        ("34 1 8 0\n", None),
        ("p cnf 1 2\n", None),
        ("", None),
    ] {
        assert_eq!(Dialect::of(head.as_bytes()), expected, "{head:?}");
    }
}

#[test]
fn written_steps_read_back_whole_and_skimmed() {
    let variables: String = (1..=300).map(|number| format!("{number} ")).collect();
    let formula = crate::input::read(format!("p cnf 300 0\na {variables}0\n").as_bytes()).unwrap();
    let lits =
        |id: u64| (1..=id as i32 % 301).map(|n| Lit::from_dimacs(if n % 3 == 0 { -n } else { n }));
    for is_binary in [false, true] {
        let mut writer = Writer::new(Vec::new(), &formula.formula, is_binary).unwrap();
        (1..1000).for_each(|id| writer.step(id, lits(id), &[id << 30 | 1, 10]).unwrap());
        let bytes = writer.finish(Player::Forall).unwrap();
        for wants in [false, true] {
            let items = read_all(&bytes, wants).unwrap();
            assert_eq!((items[0].0, items[0].1.lits.len()), (Item::Block(Player::Forall), 300));
            assert_eq!(items[1000].0, Item::Result(Some(Player::Forall)));
            for (id, (_, step)) in (1..).zip(&items[1..1000]) {
                assert_eq!((step.id, step.is_empty), (id, id % 301 == 0));
                assert_eq!(step.antecedents, [id << 30 | 1, 10]);
                assert_eq!(step.lits, lits(id).filter(|_| wants).collect::<Vec<_>>());
            }
        }
        let cut = read_all(&bytes[..bytes.len() - 40], false).unwrap_err();
        assert!(matches!(cut.cause, ScanError::Truncated), "{cut}");
    }
}

#[test]
fn errors_name_the_line() {
    for (text, expected) in [
        ("p qrp 1 1\n1 1 x 0 0\n", "line 2: expected a literal or 0, found \"x\""),
        ("p qrp 1 1\n1 1 0 0\n2 0 -1 0\n", "line 3: expected an antecedent or 0, found \"-1\""),
        ("p qrp 1 1\nr s cnf 0\n", "line 2: expected SAT, UNSAT or UNKNOWN, found \"s\""),
        ("e 1 0\n1 2 1 0 0\n", "line 2: expected 0 for a clause or 1 for a cube, found \"2\""),
        ("p qrp 1 1\n1 4000000000 0 0\n", "line 2: 4000000000 is too large for a literal"),
    ] {
        assert_eq!(read_all(text.as_bytes(), true).unwrap_err().to_string(), expected);
    }
}
