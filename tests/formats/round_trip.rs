//! Writing and reading back changes nothing.

use kopt::format::{
    Capacities, Layout, ReadOptions, instance_json, read_market, read_matching, write_solution,
};
use kopt::{Market, MarketBuilder, Model, Options};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::folder::Folder;

const SIDE: usize = 4;

/// A market before it is built. `ranks[side][i][j]` is what member `i` thinks of member `j` across.
#[derive(Clone, Debug)]
struct Sketch {
    model: Model,
    names: [Vec<String>; 2],
    ranks: [Vec<Vec<u8>>; 2],
    is_acceptable: Vec<Vec<bool>>,
    capacities: Vec<u64>,
}

fn awkward_name() -> impl Strategy<Value = String> {
    let traps = [
        "",
        " ",
        "'",
        "''",
        "'=a",
        "=a",
        "-",
        "N/A",
        "1",
        "1.0",
        "01",
        " a",
        "a ",
        "a",
        "A",
        "Agent",
        "Rank",
        "Total",
        "é",
        "e\u{301}",
        "a,b",
        "a;Room;Student",
        "\"",
        "a\nb",
        "\r",
        "\t",
        "\0",
        "#N/A",
        "_x000D_",
        "\u{feff}",
        "```",
    ];
    prop_oneof![3 => select(traps.to_vec()).prop_map(String::from), 1 => "(?s).{0,6}"]
}

fn sketch(name: impl Strategy<Value = String>) -> impl Strategy<Value = Sketch> {
    let name = std::rc::Rc::new(name);
    let names = || {
        btree_set(name.clone(), SIDE)
            .prop_map(Vec::from_iter)
            .prop_shuffle()
    };
    let ranks = || vec(vec(1..4u8, SIDE), SIDE);
    let is_acceptable = vec(vec(proptest::bool::weighted(0.7), SIDE), SIDE);
    (
        select(Model::ALL),
        [names(), names()],
        [ranks(), ranks()],
        is_acceptable,
        vec(0..3u64, SIDE),
    )
        .prop_map(|(model, names, ranks, is_acceptable, capacities)| Sketch {
            model,
            names,
            ranks,
            is_acceptable,
            capacities,
        })
}

impl Sketch {
    fn across(&self, side: usize) -> &[String] {
        &self.names[if self.model == Model::Roommates {
            0
        } else {
            1 - side
        }]
    }

    fn rank(&self, side: usize, one: usize, other: usize) -> Option<u8> {
        let is_acceptable = match (self.model, side) {
            (Model::Roommates, _) => {
                one != other && self.is_acceptable[one.min(other)][one.max(other)]
            }
            (_, 0) => self.is_acceptable[one][other],
            _ => self.is_acceptable[other][one],
        };
        is_acceptable.then_some(self.ranks[side][one][other])
    }

    fn list(&self, side: usize, one: usize) -> Vec<Vec<&String>> {
        let tie = |rank| (0..SIDE).filter(move |&other| self.rank(side, one, other) == Some(rank));
        (1..4)
            .map(|rank| tie(rank).map(|other| &self.across(side)[other]).collect())
            .collect()
    }

    fn market(&self) -> Market {
        let mut builder = MarketBuilder::new(self.model);
        for member in 0..SIDE {
            builder
                .agent(&self.names[0][member], self.list(0, member))
                .unwrap();
            let (name, capacity) = (&self.names[1][member], self.capacities[member]);
            match self.model {
                Model::HouseAllocation => builder.object(name, capacity).unwrap(),
                Model::CollegeAdmission => builder
                    .college(name, capacity, self.list(1, member))
                    .unwrap(),
                Model::Marriage => builder.right_agent(name, self.list(1, member)).unwrap(),
                _ => continue,
            };
        }
        builder.build().unwrap()
    }

    fn table(&self, side: usize, layout: Layout) -> String {
        let across = self.across(side);
        let mut rows = vec![match layout {
            Layout::Pairs => "Name,Partner,Rank".to_owned(),
            _ => format!("Name,{}", across.join(",")),
        }];
        for (one, name) in self.names[side].iter().enumerate() {
            let ranks = (0..SIDE).map(|other| self.rank(side, one, other));
            if layout == Layout::Pairs {
                rows.push(format!("{name},,"));
                rows.extend(
                    ranks
                        .zip(across)
                        .filter_map(|(rank, other)| Some(format!("{name},{other},{}", rank?))),
                );
            } else {
                let number = |rank| {
                    if layout == Layout::RankGrid {
                        rank
                    } else {
                        9 - rank
                    }
                };
                let cells = ranks
                    .map(|rank| rank.map_or(",".to_owned(), |rank| format!(",{}", number(rank))));
                rows.push(format!("{name}{}", String::from_iter(cells)));
            }
        }
        rows.join("\n")
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn an_instance_reads_back_as_the_same_market(sketch in sketch(awkward_name())) {
        let market = sketch.market();
        let folder = Folder::new().with("m.json", instance_json(&market));
        prop_assert_eq!(read_market(folder.path("m.json"), &ReadOptions::default())?.market, market);
    }

    #[test]
    fn a_written_matching_reads_back_whatever_the_names(sketch in sketch(awkward_name())) {
        let (market, folder) = (sketch.market(), Folder::new());
        let solution = kopt::solve(&market, &Options::default())?;
        for file in ["r.json", "r.csv", "r.xlsx"].map(|name| folder.path(name)) {
            write_solution(&file, &market, &solution)?;
            prop_assert_eq!(&Some(read_matching(&file, &market, &ReadOptions::default())?.matching), &solution.matching, "{}", file.display());
        }
    }

    #[test]
    fn tables_import_as_the_market_that_they_were_made_from(
        mut sketch in sketch("[qxžñ][zé文]{1,3}"),
        layout in select(&[Layout::Pairs, Layout::RankGrid, Layout::ScoreGrid][..]),
    ) {
        sketch.names[1].iter_mut().for_each(|name| name.insert(0, 'o'));
        let seats = sketch.names[1].iter().zip(&sketch.capacities).map(|(name, seats)| format!("{name},{seats}\n"));
        let folder = Folder::new()
            .with("first.csv", sketch.table(0, layout))
            .with("second.csv", sketch.table(1, layout))
            .with("seats.csv", String::from_iter(seats));
        let mut options = ReadOptions::default();
        (options.model, options.table.layout) = (Some(sketch.model), Some(layout));
        if matches!(sketch.model, Model::CollegeAdmission | Model::Marriage) {
            options.priorities = Some(folder.path("second.csv"));
        }
        if matches!(sketch.model, Model::CollegeAdmission | Model::HouseAllocation) {
            options.capacities = Some(Capacities::File(folder.path("seats.csv")));
        }
        prop_assert_eq!(read_market(folder.path("first.csv"), &options)?.market, sketch.market());
    }
}
