//! The terrain as flat arrays with a border, so that searches need no edge tests.

use std::ops::{Index, IndexMut};

use crate::problem::{Cakes, Cell, Direction, Terrain, Time, step_time};

/// A cell's index in the flat arrays. The largest map has 40 804 nodes, including its border.
pub(crate) type Node = u16;

const NODE_VALUES: usize = 1 << Node::BITS;

/// One value for each possible `Node`, so that indexing needs no bounds check.
pub(crate) struct PerNode<Value>(Box<[Value; NODE_VALUES]>);

impl<Value: Clone> PerNode<Value> {
    pub(crate) fn filled(value: Value) -> Self {
        let values = vec![value; NODE_VALUES].into_boxed_slice();
        Self(values.try_into().unwrap_or_else(|_| unreachable!("the length is NODE_VALUES")))
    }

    pub(super) fn first(&self, count: usize) -> &[Value] {
        &self.0[..count]
    }

    pub(super) fn first_mut(&mut self, count: usize) -> &mut [Value] {
        &mut self.0[..count]
    }
}

impl<Value> Index<Node> for PerNode<Value> {
    type Output = Value;

    fn index(&self, node: Node) -> &Value {
        &self.0[usize::from(node)]
    }
}

impl<Value> IndexMut<Node> for PerNode<Value> {
    fn index_mut(&mut self, node: Node) -> &mut Value {
        &mut self.0[usize::from(node)]
    }
}

/// The climb recorded for a step onto the border.
pub(super) const OFF_MAP: u8 = u8::MAX;

/// One step from a node to a neighbour on the map.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) direction: Direction,
    pub(super) to: Node,
    pub(super) climb: u8,
}

/// The map as a graph.
pub(crate) struct Grid {
    size: usize,
    climbs: PerNode<[u8; 4]>,
    cells: PerNode<Cell>,
    heights: PerNode<Option<u8>>,
    steepest: u8,
    gentle_climb: u8,
}

impl Grid {
    pub(crate) fn new(terrain: &Terrain) -> Self {
        let mut grid = Self {
            size: terrain.size(),
            climbs: PerNode::filled([OFF_MAP; 4]),
            cells: PerNode::filled(Cell { row: 0, column: 0 }),
            heights: PerNode::filled(None),
            steepest: 0,
            gentle_climb: 0,
        };
        let mut steps_by_climb = [0_usize; 256];
        for cell in terrain.cells() {
            let node = grid.node(cell);
            grid.cells[node] = cell;
            grid.heights[node] = Some(terrain.height(cell));
            for (side, direction) in Direction::ALL.into_iter().enumerate() {
                if let Some(neighbour) = terrain.neighbour(cell, direction) {
                    let climb = terrain.height(cell).abs_diff(terrain.height(neighbour));
                    grid.climbs[node][side] = climb;
                    grid.steepest = grid.steepest.max(climb);
                    steps_by_climb[usize::from(climb)] += 1;
                }
            }
        }
        let mut gentler = 0;
        let fifth = steps_by_climb.iter().sum::<usize>() / 5;
        let gentle_climbs = steps_by_climb.iter().take_while(|&&steps| {
            gentler += steps;
            gentler < fifth
        });
        grid.gentle_climb = gentle_climbs.count() as u8;
        grid
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The distance in the flat arrays between one row and the next.
    pub(super) fn stride(&self) -> usize {
        self.size + 2
    }

    /// How many nodes there are, the border included.
    pub(crate) fn node_count(&self) -> usize {
        self.stride() * self.stride()
    }

    pub(crate) fn node(&self, cell: Cell) -> Node {
        let (row, column) = (usize::from(cell.row), usize::from(cell.column));
        assert!(row.max(column) < self.size, "{cell} is off the map");
        ((row + 1) * self.stride() + column + 1) as Node
    }

    /// The nodes on the map.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> {
        (0..self.node_count() as Node).filter(|&node| self.heights[node].is_some())
    }

    pub(crate) fn cell(&self, node: Node) -> Cell {
        self.cells[node]
    }

    /// For each node, the height difference of each step, in the order of `Direction::ALL`.
    pub(super) fn climbs(&self) -> &[[u8; 4]] {
        self.climbs.first(self.node_count())
    }

    /// The largest height difference of any step.
    pub(super) fn steepest(&self) -> u8 {
        self.steepest
    }

    /// The height difference that about a fifth of all steps stay under.
    pub(super) fn gentle_climb(&self) -> u8 {
        self.gentle_climb
    }

    /// `None` on the border.
    pub(super) fn height(&self, node: Node) -> Option<u8> {
        self.heights[node]
    }

    /// What to add to a node, wrapping, to take each step of `Direction::ALL`.
    pub(super) fn offsets(&self) -> [Node; 4] {
        let stride = self.stride() as Node;
        [stride.wrapping_neg(), stride, Node::MAX, 1]
    }

    pub(super) fn neighbour(&self, node: Node, direction: Direction) -> Node {
        node.wrapping_add(self.offsets()[direction as usize])
    }

    pub(super) fn step(&self, node: Node, direction: Direction) -> Step {
        let climb = self.climbs[node][direction as usize];
        Step { direction, to: self.neighbour(node, direction), climb }
    }

    /// The steps from `node` that stay on the map.
    pub(super) fn steps(&self, node: Node) -> impl Iterator<Item = Step> {
        let steps = Direction::ALL.into_iter().map(move |direction| self.step(node, direction));
        steps.filter(|step| step.climb != OFF_MAP)
    }

    /// The first step of a fastest path to the source of `time_at`, or `None` at the source.
    #[inline]
    pub(super) fn step_down(
        &self,
        node: Node,
        load: Cakes,
        time_at: impl Fn(Node) -> Time,
    ) -> Option<Step> {
        // Reading all four neighbours without a branch lets their cache misses overlap.
        let (time, mut fits) = (time_at(node), 0_u8);
        for direction in Direction::ALL {
            let Step { to, climb, .. } = self.step(node, direction);
            fits |= u8::from(time_at(to) + step_time(climb, load) == time) << direction as u8;
        }
        Direction::ALL.get(fits.trailing_zeros() as usize).map(|&dir| self.step(node, dir))
    }

    /// The fewest steps between two nodes.
    #[inline]
    pub(crate) fn min_steps(&self, from: Node, to: Node) -> u16 {
        let (from, to) = (self.cells[from], self.cells[to]);
        u16::from(from.row.abs_diff(to.row)) + u16::from(from.column.abs_diff(to.column))
    }
}

pub(super) fn opposite(direction: Direction) -> Direction {
    match direction {
        Direction::Up => Direction::Down,
        Direction::Down => Direction::Up,
        Direction::Left => Direction::Right,
        Direction::Right => Direction::Left,
    }
}

/// Turns the steps of a path into those of the way back.
pub(super) fn reverse_path(steps: &mut [Direction]) {
    steps.reverse();
    steps.iter_mut().for_each(|step| *step = opposite(*step));
}
