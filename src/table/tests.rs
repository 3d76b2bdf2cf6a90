//! Each stage on its own.

use std::path::Path;

use itertools::Itertools;

use super::build::build_lists;
use super::check::plausible::is_plausible;
use super::context::{Context, Given};
use super::frame::Table;
use super::guess::Guesser;
use super::market::frame;
use super::profile::misfits;
use super::reading::{Grid, Reading, Scale, Shape};
use super::sheet::Column;
use super::sheet::delimited::parse_delimited;
use super::sheet::workbook::choice::SheetRole;
use crate::input::loader::{Loader, Store};
use crate::input::{Axis, Inputs, ReadOptions};

const YEARS: &str = "Name,Year,Kiln,Loom\nines,9,1,2\nomar,11,2,1\npia,10,1,2";

fn with_table<T>(text: &str, use_it: impl FnOnce(&Table, &Context<'_>) -> T) -> T {
    let (options, mut inputs) = (ReadOptions::default(), Inputs::default());
    let mut store = Store::new(inputs.add_bytes("t.csv", text));
    let file = store.open(Path::new("t.csv"), None, None).unwrap();
    let mut loader = Loader::new(&options, &mut store, None).unwrap();
    let context = Context::new(&options, &options.table, "");
    use_it(
        &frame(&mut loader, &file, &context, SheetRole::Preferences).unwrap(),
        &context,
    )
}

fn reading(shape: Shape) -> Reading {
    Reading {
        name: Column(0),
        shape,
        avoided: Vec::new(),
        priorities: None,
        capacities: None,
        capacity_row: None,
    }
}

fn grid(columns: &[u32], scale: Scale) -> Reading {
    let names = columns.iter().map(u32::to_string).collect();
    let columns = columns.iter().copied().map(Column).collect();
    reading(Shape::Grid(Grid {
        columns,
        names,
        scale,
        rankers: Axis::Rows,
        zero: None,
    }))
}

#[test]
fn spaces_that_line_up_columns_separate_once() {
    let (sheet, _) = parse_delimited("Name  Kiln Loom\nines  1    2", Some(' ')).unwrap();
    assert_eq!(
        (
            sheet.cells.width,
            sheet.cells.raw(&sheet.rows[1], Column(2))
        ),
        (3, "2")
    );
}

#[test]
fn a_frame_joins_two_rows_of_headings() {
    with_table(
        "Id,Via,Who?,Rank them,\n,,Reply,Kiln,Loom\n7,5,ines,1,2\n8,5,omar,2,1",
        |table, _| {
            let headings = table
                .columns()
                .map(|it| table.heading(it).option())
                .collect_vec();
            assert_eq!(
                (headings, table.rows.len()),
                (vec!["Id", "Via", "Who?", "Kiln", "Loom"], 2)
            );
        },
    );
}

#[test]
fn a_profile_tells_the_kind_the_vocabulary_and_the_range() {
    with_table(YEARS, |table, _| {
        let year = table.profile(Column(1));
        assert!(table.profile(Column(0)).holds_words() && year.holds_numbers && !year.is_counter);
        assert_eq!((year.vocabulary, year.range), (3, Some((9.0, 11.0))));
        assert_eq!(misfits(table, &[1, 2, 3].map(Column)), [Column(1)]);
    });
}

#[test]
fn a_guess_is_plain_data() {
    with_table(
        "Name,Choice 2,Note,Choice 1\nines,Kiln,hi,Loom",
        |table, context| {
            let given = Given::default();
            let guess = Guesser::new(table, context, &given)
                .unwrap()
                .guess(false)
                .unwrap();
            assert_eq!(
                guess.reading,
                reading(Shape::choices(vec![Column(3), Column(1)], Axis::Rows))
            );
            assert_eq!(guess.unused, [Column(2)]);
        },
    );
}

#[test]
fn a_proposal_leaves_out_what_is_not_like_the_grid() {
    with_table(YEARS, |table, context| {
        let proposals = Guesser::new(table, context, &Given::default())
            .unwrap()
            .proposals();
        assert!(
            proposals
                .iter()
                .any(|it| it.arguments() == ["--choice-columns", "Kiln,Loom"])
        );
    });
}

#[test]
fn building_follows_any_reading_and_only_a_sound_one_is_plausible() {
    with_table(YEARS, |table, context| {
        let as_names = reading(Shape::choices(vec![Column(2), Column(3)], Axis::Rows));
        for (reading, first_rank, is_sound) in [
            (grid(&[2, 3], Scale::Rank), 1.0, true),
            (grid(&[1, 2, 3], Scale::Score), -9.0, false),
            (as_names, 0.0, false),
        ] {
            let (lists, _) = build_lists(table, &reading, context).unwrap();
            assert_eq!(lists.listings[0].rank, first_rank);
            assert_eq!(is_plausible(table, &reading, &lists, context), is_sound);
        }
    });
}
