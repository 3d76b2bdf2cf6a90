//! A market's members by name, with their lists and capacities.

use itertools::Itertools;

use super::{Agent, Market, Model, Object, Side, Structure};

impl Market {
    /// The agents, the students, the roommates, or a marriage market's left side, in input order.
    pub fn agent_names(&self) -> impl Iterator<Item = &str> {
        self.names(Side::First).iter()
    }

    /// The objects, the colleges, or a marriage market's right side, in input order.
    pub fn object_names(&self) -> impl Iterator<Item = &str> {
        self.names(Side::Second).iter()
    }

    /// The list of one of [`Self::agent_names`]: ties of those who accept it back, best first.
    ///
    /// ```
    /// let market = kopt::generate::same_list(2)?;
    /// assert_eq!(market.preferences("a1"), Some(vec![vec!["o1"], vec!["o2"]]));
    /// assert_eq!(market.capacity("o2"), Some(1));
    /// # Ok::<(), kopt::generate::GenerateError>(())
    /// ```
    pub fn preferences(&self, agent: &str) -> Option<Vec<Vec<&str>>> {
        self.names(Side::First)
            .position(agent)
            .map(|position| self.list_of(Agent::new(position)))
    }

    /// How one of [`Self::object_names`] ranks those who list it. An object of a house allocation
    /// ranks nobody.
    ///
    /// For a college, this looks through all students' lists.
    pub fn priorities(&self, name: &str) -> Option<Vec<Vec<&str>>> {
        let position = self
            .names(Side::Second)
            .position(name)
            .filter(|_| self.model != Model::HouseAllocation)?;
        let Structure::OneSided(market) = &self.structure else {
            return Some(self.list_of(Agent::new(self.names(Side::First).len() + position)));
        };
        let applications = market
            .lists
            .edges()
            .filter(|&edge| market.object[edge] == position);
        let ranked = applications
            .sorted_by_key(|&edge| market.priority[edge])
            .collect_vec();
        let ties = ranked.chunk_by(|&one, &other| market.priority[one] == market.priority[other]);
        Some(
            ties.map(|tie| {
                tie.iter()
                    .map(|&edge| self.agent_name(market.lists.owner(edge)))
                    .collect()
            })
            .collect(),
        )
    }

    /// The seats of an object or a college.
    pub fn capacity(&self, name: &str) -> Option<u64> {
        let Structure::OneSided(market) = &self.structure else {
            return None;
        };
        self.names(Side::Second)
            .position(name)
            .map(|position| market.capacity[Object::new(position)])
    }

    fn list_of(&self, agent: Agent) -> Vec<Vec<&str>> {
        self.lists()
            .tiers_of(agent)
            .map(|tie| tie.map(|edge| self.partner_name(edge)).collect())
            .collect()
    }
}
