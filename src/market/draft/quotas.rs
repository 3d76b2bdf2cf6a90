//! A draft's minimums and groups, which name objects that may be defined later.

use super::{Located, Origin};
use crate::market::{Group, Market, MarketError, Minimum, Names, Object, Quoted, Side, Structure};

#[derive(Default)]
pub(crate) struct Quotas {
    minimums: Vec<(String, Minimum)>,
    group_names: Names,
    groups: Vec<GroupDraft>,
}

struct GroupDraft {
    capacity: u64,
    members: Vec<String>,
    origin: Origin,
}

impl Quotas {
    pub fn set_minimum(&mut self, object: &str, minimum: Minimum) {
        self.minimums.push((object.to_owned(), minimum));
    }

    pub fn add_group(
        &mut self,
        name: &str,
        capacity: u64,
        members: Vec<String>,
        origin: Origin,
    ) -> Result<(), MarketError> {
        if self.group_names.intern(name) < self.groups.len() {
            return Err(MarketError::DefinedTwice {
                noun: "group",
                name: name.to_owned(),
            });
        }
        self.groups.push(GroupDraft {
            capacity,
            members,
            origin,
        });
        Ok(())
    }

    pub(super) fn add_to(self, market: &mut Market) -> Result<(), Located> {
        let Structure::OneSided(structure) = &mut market.structure else {
            return Ok(());
        };
        let (objects, noun) = (
            &market.names[Side::Second as usize],
            market.model.noun(Side::Second),
        );
        let find = |name: &str, owner: &dyn Fn() -> String| {
            objects.position(name).map(Object::new).ok_or_else(|| {
                let nearest = Names::nearest(name, objects.iter());
                MarketError::Undeclared {
                    owner: owner(),
                    noun,
                    name: name.to_owned(),
                    nearest,
                }
            })
        };
        for (name, minimum) in self.minimums {
            let object = find(&name, &|| "a minimum".into());
            let object = object.map_err(|error| Located {
                error,
                origin: Origin::default(),
            })?;
            // Nothing is optional about a minimum of 0.
            structure.minimum[object] = if minimum.agents > 0 {
                minimum
            } else {
                Minimum::default()
            };
        }
        for (
            GroupDraft {
                capacity,
                members,
                origin,
            },
            name,
        ) in self.groups.into_iter().zip(self.group_names.iter())
        {
            let group: Group = structure.group_capacity.push(capacity);
            for member in members {
                let object = find(&member, &|| format!("group {}", Quoted(name)));
                let object = object.map_err(|error| Located { error, origin })?;
                if let Some(earlier) = structure.group[object]
                    .replace(group)
                    .filter(|&earlier| earlier != group)
                {
                    let (first, second) = (
                        self.group_names.get(earlier.index()).to_owned(),
                        name.to_owned(),
                    );
                    return Err(Located {
                        error: MarketError::TwoGroups {
                            name: member,
                            first,
                            second,
                        },
                        origin,
                    });
                }
            }
        }
        market.group_names = self.group_names;
        Ok(())
    }
}
