//! Reading an instance straight into a draft.

use foldhash::HashMap;
use itertools::Itertools;
use serde::de::{Error, IgnoredAny, MapAccess};

use super::Outline;
use super::visit::{Count, Entries, List, Name, Object, Visit, repeated_key, unknown_key};
use crate::input::error::{Unsupported, refuse};
use crate::input::flags::MODEL;
use crate::input::spelling::{Directory, fold};
use crate::input::{ReadError, ReadOptions};
use crate::market::{
    Draft, Located, Market, MarketError, Mention, Minimum, Model, Names, Origin, Quoted, Side,
    Tier, Warning, WarningKind,
};

/// The keys that hold a model's sides, in the order of [`Side`].
pub(super) fn side_keys(model: Model) -> &'static [&'static str] {
    match model {
        Model::HouseAllocation => &["agents", "objects"],
        Model::CollegeAdmission => &["students", "colleges"],
        Model::Marriage => &["left", "right"],
        Model::Roommates => &["agents"],
    }
}

pub(in crate::format) fn read_instance(
    outline: &Outline<'_>,
    options: &ReadOptions,
) -> Result<Market, ReadError> {
    let model = model_of(outline, options.model)?;
    let read = |culprit| {
        let reader = Reader {
            draft: Draft::new(model),
            list: Vec::new(),
            next: Origin(0),
            culprit,
        };
        outline
            .document
            .read(Visit(Object(reader)))
            .map(|reader| reader.draft)
    };
    let mut draft = read(None)?;
    match side_keys(model).iter().position(|key| !outline.has(key)) {
        Some(1) if model.is_one_sided() => {
            if !options.exact_names {
                warn_of_similar_objects(&mut draft);
            }
            draft.define_listed_objects(1);
        }
        Some(side) => refuse!(
            "a {model} instance needs the key \"{}\"",
            side_keys(model)[side]
        ),
        None => {}
    }
    if !options.exact_names {
        join_spellings(&mut draft, Side::First);
        join_spellings(&mut draft, Side::Second);
    }
    // Only the parser knows lines, so a fault that shows at the end is found again by a second
    // loader.
    draft.finish().map_err(|culprit| {
        let unplaced = culprit.error.clone();
        read(Some(culprit)).err().unwrap_or_else(|| unplaced.into())
    })
}

/// Reads a listed name that is not declared as the one declared name that it is another spelling
/// of.
fn join_spellings(draft: &mut Draft, side: Side) {
    let undefined = draft.undefined(side);
    if undefined.is_empty() {
        return;
    }
    let declared: Names = draft.defined(side).collect();
    let directory = Directory::new(&declared, false);
    for (mention, name) in undefined {
        if let Some(position) = directory.join(&name, &mut draft.warnings) {
            draft.alias(side, mention, position);
        }
    }
}

/// Where no objects are declared, a slip in spelling makes a new one.
fn warn_of_similar_objects(draft: &mut Draft) {
    let mut by_folded = HashMap::default();
    for (_, name) in &draft.undefined(Side::Second) {
        if let Some(other) = by_folded.insert(fold(name), name.clone()) {
            Warning::note(&mut draft.warnings, WarningKind::SimilarNames, || {
                format!("{} and {}", Quoted(&other), Quoted(name))
            });
        }
    }
}

fn model_of(outline: &Outline<'_>, asked: Option<Model>) -> Result<Model, ReadError> {
    let names = || Model::ALL.iter().map(|model| model.name());
    let Some(given) = &outline.model else {
        return asked.ok_or_else(|| {
            ReadError::new(format_args!(
                "the key \"model\" is missing; it is one of {}",
                names().join(", ")
            ))
        });
    };
    let given = given
        .as_str()
        .map_or_else(|| given.to_string(), str::to_owned);
    match (Model::ALL.iter().find(|model| model.name() == given), asked) {
        (Some(&model), Some(asked)) if model != asked => {
            refuse!("this is a {model} instance, but {MODEL} is {asked}")
        }
        (Some(&model), _) => Ok(model),
        (None, _) => match Names::nearest(&given, names()) {
            Some(nearest) => {
                refuse!(
                    at "key \"model\"";
                    "unknown model {}; did you mean \"{nearest}\"?", Quoted(&given)
                )
            }
            None => {
                refuse!(
                    at "key \"model\"";
                    "unknown model {}; it is one of {}", Quoted(&given), names().join(", ")
                )
            }
        },
    }
}

struct Reader {
    draft: Draft,
    /// The list that is being read.
    list: Vec<(Mention, Tier)>,
    /// Definitions are numbered as they come.
    next: Origin,
    /// An error to raise on reaching the definition that it belongs to.
    culprit: Option<Located>,
}

impl Reader {
    fn next_definition<E: Error>(&mut self) -> Result<Origin, E> {
        let origin = self.next;
        self.next.0 += 1;
        self.culprit
            .take_if(|culprit| culprit.origin == origin)
            .map_or(Ok(origin), |it| Err(E::custom(it.error)))
    }

    fn read_list<'de, A: MapAccess<'de>>(
        &mut self,
        owner: Side,
        map: &mut A,
    ) -> Result<(), A::Error> {
        let side = self.draft.model().listed_by(owner);
        self.list.clear();
        map.next_value_seed(Visit(List(|name: &str, tier| {
            self.list.push((self.draft.mention(side, name)?, tier));
            Ok(())
        })))
    }
}

impl Entries for Reader {
    const EXPECTED: &'static str = "an instance";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        const OTHER_KEYS: &[&str] = &["model", "format", "$schema"];
        let (model, keys) = (self.draft.model(), side_keys(self.draft.model()));
        let groups: &[_] = if model.is_one_sided() {
            &["groups"]
        } else {
            &[]
        };
        match keys
            .iter()
            .zip([Side::First, Side::Second])
            .find(|&(&side_key, _)| side_key == key)
        {
            Some((_, side)) => map
                .next_value_seed(Visit(Object(Members { reader: self, side })))
                .map(drop),
            None if OTHER_KEYS.contains(&key) => map.next_value().map(|IgnoredAny| ()),
            None if groups.contains(&key) => {
                map.next_value_seed(Visit(Object(Groups(self)))).map(drop)
            }
            None if key == "groups" => Err(Error::custom(MarketError::NotInModel {
                model,
                what: "groups",
            })),
            None => Err(unknown_key(key, &[keys, groups, OTHER_KEYS].concat())),
        }
    }
}

struct Members<'a> {
    reader: &'a mut Reader,
    side: Side,
}

impl Entries for Members<'_> {
    const EXPECTED: &'static str = "an object whose keys are names";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let (reader, side) = (&mut *self.reader, self.side);
        let origin = reader.next_definition()?;
        let member = reader.draft.mention(side, name).map_err(Error::custom)?;
        let (capacity, has_list) = if side == Side::Second && reader.draft.model().is_one_sided() {
            let place = Place {
                reader,
                name,
                keys: Names::default(),
                capacity: 1,
                minimum: Minimum::default(),
            };
            let Place {
                keys,
                capacity,
                minimum,
                ..
            } = map.next_value_seed(Visit(Object(place)))?;
            if minimum.agents > 0 {
                reader.draft.quotas.set_minimum(name, minimum);
            }
            (capacity, keys.position("preferences").is_some())
        } else {
            reader.read_list(side, map)?;
            (1, true)
        };
        reader
            .draft
            .define(
                side,
                member,
                origin,
                capacity,
                has_list.then_some(&reader.list),
            )
            .map_err(Error::custom)
    }
}

/// An object or a college.
struct Place<'a> {
    reader: &'a mut Reader,
    name: &'a str,
    keys: Names,
    capacity: u64,
    minimum: Minimum,
}

impl Entries for Place<'_> {
    const EXPECTED: &'static str = "an object such as {\"capacity\": 2} or {}";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        let is_college = self.reader.draft.model() == Model::CollegeAdmission;
        if self.keys.len() > self.keys.intern(key) {
            return Err(repeated_key(key));
        }
        match key {
            "capacity" => {
                self.capacity = map.next_value_seed(Visit(Count("capacity", self.name)))?
            }
            "minimum" => {
                self.minimum.agents = map.next_value_seed(Visit(Count("minimum", self.name)))?
            }
            "optional" => self.minimum.is_optional = map.next_value()?,
            "preferences" if is_college => self.reader.read_list(Side::Second, map)?,
            "preferences" => {
                let name = Quoted(self.name);
                let cause = format!(
                    "object {name} has \"preferences\", which only the college-admission model \
                     allows"
                );
                return Err(Error::custom(cause));
            }
            _ => {
                let known = ["capacity", "minimum", "optional", "preferences"];
                return Err(unknown_key(
                    key,
                    &known[..known.len() - usize::from(!is_college)],
                ));
            }
        }
        Ok(())
    }
}

struct Groups<'a>(&'a mut Reader);

impl Entries for Groups<'_> {
    const EXPECTED: &'static str = "an object whose keys are the names of groups";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let origin = self.0.next_definition()?;
        let group = map.next_value_seed(Visit(Object(Group {
            name,
            capacity: None,
            members: None,
        })))?;
        let missing = |key| {
            Error::custom(format_args!(
                "the group {} needs the key \"{key}\"",
                Quoted(name)
            ))
        };
        let capacity = group.capacity.ok_or_else(|| missing("capacity"))?;
        let members = group
            .members
            .ok_or_else(|| missing("members"))?
            .into_iter()
            .map(|Name(name)| name)
            .collect();
        self.0
            .draft
            .quotas
            .add_group(name, capacity, members, origin)
            .map_err(Error::custom)
    }
}

struct Group<'a> {
    name: &'a str,
    capacity: Option<u64>,
    members: Option<Vec<Name>>,
}

impl Entries for Group<'_> {
    const EXPECTED: &'static str =
        "an object such as {\"capacity\": 3, \"members\": [\"X\", \"Y\"]}";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        let was_given = match key {
            "capacity" => self
                .capacity
                .replace(map.next_value_seed(Visit(Count("capacity", self.name)))?)
                .is_some(),
            "members" => self.members.replace(map.next_value()?).is_some(),
            "minimum" => return Err(Error::custom(Unsupported::OtherLowerQuotas)),
            _ => return Err(unknown_key(key, &["capacity", "members"])),
        };
        if was_given {
            Err(repeated_key(key))
        } else {
            Ok(())
        }
    }
}
