//! Sets of exponents that are closed under lowering any exponent.

use std::{
    collections::HashMap,
    hash::{Hash, Hasher},
    ops::{ControlFlow, Range},
    sync::Arc,
};

/// A downset A in a box, stored as its slices A_a = {rest : (a, rest) ∈ A} along the first axis.
///
/// Equal slices are shared, so a family of codes needs few nodes however long it is. An exponent is numbered like the
/// grid point with the same indices.
pub(crate) struct Downset {
    /// The number of exponents in the box.
    pub length: usize,
    /// The number in the set.
    pub size: usize,
    /// The least ∏ (side − exponent) over the set, which is its code's distance; `length + 1` if it is empty.
    pub distance: usize,
    /// The number of slices that are full. They come first.
    pub full_slices: usize,
    /// Empty on the last axis, where the set is `0..size`.
    pub slices: Vec<Arc<Downset>>,
}

impl Downset {
    /// Builds a set by walking down the axes with a state that determines the slice reached.
    ///
    /// `step` takes the state, the axis and an exponent to the next state; `height` gives the size of the last slice.
    pub fn build<T: Clone + Eq + Hash>(
        sides: &[usize],
        root: T,
        step: impl Fn(&T, usize, usize) -> T,
        height: impl Fn(&T) -> usize,
    ) -> Arc<Self> {
        Builder { sides, step: &step, height: &height, known: HashMap::new() }.node(0, root)
    }

    /// The least downset with these exponents, given by number.
    pub fn closure(sides: &[usize], members: &[u32]) -> Arc<Self> {
        let mut inside = vec![false; sides.iter().product()];
        members.iter().for_each(|&member| inside[member as usize] = true);
        let mut stride = inside.len();
        for &side in sides {
            stride /= side;
            for slab in inside.chunks_exact_mut(side * stride) {
                (stride..slab.len()).rev().for_each(|at| slab[at - stride] |= slab[at]);
            }
        }
        // From the last axis up, equal slices get one number: a line its height, and any other its place in a list.
        let heights = inside.chunks(sides[sides.len() - 1]).map(|line| line.partition_point(|&inside| inside) as u32);
        let mut numbers = Vec::from_iter(heights);
        let mut lists = Vec::new();
        for &side in sides.iter().rev().skip(1) {
            let mut known = HashMap::<&[u32], u32>::new();
            let mut list = Vec::<u32>::new();
            let number = |slices| {
                *known.entry(slices).or_insert_with(|| {
                    list.extend(slices);
                    (list.len() / side - 1) as u32
                })
            };
            numbers = numbers.chunks(side).map(number).collect();
            lists.insert(0, list);
        }
        let step = |&number: &u32, axis: usize, exponent: usize| lists[axis][number as usize * sides[axis] + exponent];
        Self::build(sides, numbers[0], step, |&height| height as usize)
    }

    /// Hands `visit` each member that lies below no other, in order, until it breaks.
    pub fn visit_largest(&self, visit: &mut impl FnMut(&[usize]) -> ControlFlow<()>) -> ControlFlow<()> {
        self.visit_largest_from(&mut Vec::new(), &[], visit)
    }

    /// This is the slice at `start`, and `above` are those with one of its exponents raised, which lie inside it.
    fn visit_largest_from(
        &self,
        start: &mut Vec<usize>,
        above: &[&Self],
        visit: &mut impl FnMut(&[usize]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if self.size == 0 || above.iter().any(|other| other.size == self.size) {
            return ControlFlow::Continue(());
        } else if self.slices.is_empty() {
            return visit(&[&start[..], &[self.size - 1]].concat());
        }
        for (exponent, slice) in self.slices.iter().enumerate() {
            let raised = above.iter().map(|other| &other.slices[exponent]).chain(self.slices.get(exponent + 1));
            start.push(exponent);
            slice.visit_largest_from(start, &Vec::from_iter(raised.map(Arc::as_ref)), visit)?;
            start.pop();
        }
        ControlFlow::Continue(())
    }

    /// The exponents b for which side − 1 − b is not in this set: those of the dual code, and of the checks.
    pub fn dual(&self, sides: &[usize]) -> Arc<Self> {
        Self::build(
            sides,
            Node(self),
            |node, axis, exponent| node.slice(sides[axis] - 1 - exponent),
            |node| node.0.checks(),
        )
    }

    pub fn intersection(&self, other: &Self, sides: &[usize]) -> Arc<Self> {
        self.combined(other, sides, usize::min)
    }

    pub fn union(&self, other: &Self, sides: &[usize]) -> Arc<Self> {
        self.combined(other, sides, usize::max)
    }

    /// The set in which each line along the last axis has the `height` that follows from its heights in these two.
    fn combined(&self, other: &Self, sides: &[usize], height: fn(usize, usize) -> usize) -> Arc<Self> {
        Self::build(
            sides,
            (Node(self), Node(other)),
            |(a, b), _, exponent| (a.slice(exponent), b.slice(exponent)),
            |(a, b)| height(a.0.size, b.0.size),
        )
    }

    /// The sums of a member of each set, as far as they lie in the box.
    pub fn plus<'a>(&'a self, other: &'a Self, sides: &[usize]) -> Arc<Self> {
        let height = |(a, b): &(Node, Node)| if a.0.size.min(b.0.size) == 0 { 0 } else { a.0.size + b.0.size - 1 };
        // The state is the pairs of slices whose sums make up the slice reached.
        let step = |pairs: &Vec<(Node<'a>, Node<'a>)>, axis: usize, sum: usize| {
            let mut next = Vec::new();
            for (a, b) in pairs {
                // Of equal slices, the last has the largest partner.
                next.extend(a.0.corners().map(|corner| (a.slice(corner), b.slice(sum.saturating_sub(corner)))));
            }
            next.retain(|pair| height(pair) > 0);
            if axis + 2 == sides.len() {
                return next.into_iter().max_by_key(height).into_iter().collect();
            }
            distinct(next)
        };
        Self::build(sides, vec![(Node(self), Node(other))], step, |pairs| pairs.iter().map(height).max().unwrap_or(0))
    }

    /// The slices that are larger than the next, from the last down.
    fn corners(&self) -> impl Iterator<Item = usize> {
        let size = |exponent: usize| self.slices.get(exponent).map_or(0, |slice| slice.size);
        (0..self.slices.partition_point(|slice| slice.size > 0)).rev().filter(move |&a| size(a) > size(a + 1))
    }

    /// The exponents a for which all of a + `shape` is in this set. `shape` is not empty.
    pub fn erode<'a>(&'a self, shape: &'a Self, sides: &[usize]) -> Arc<Self> {
        let room = |(set, shape): &(Node, Node)| (set.0.size + 1).saturating_sub(shape.0.size);
        // The state is the pairs of a slice of this set and a slice of the shape that must fit in it; none if one cannot.
        let step = |pairs: &Option<Vec<(Node<'a>, Node<'a>)>>, axis: usize, a: usize| {
            let mut next = Vec::new();
            for (set, shape) in pairs.as_ref()? {
                // Of equal slices, the last is the hardest to fit.
                for b in shape.0.corners() {
                    let part = shape.slice(b);
                    next.push((Node(set.0.slices.get(a + b).filter(|slice| slice.size >= part.0.size)?), part));
                }
            }
            if axis + 2 == sides.len() {
                // On the last axis only the tightest pair matters.
                return Some(next.into_iter().min_by_key(room).into_iter().collect());
            }
            Some(distinct(next))
        };
        Self::build(sides, Some(vec![(Node(self), Node(shape))]), step, |pairs| {
            pairs.iter().flatten().map(room).min().unwrap_or(0)
        })
    }

    /// The same set with its axes rotated left by `shift`. It shares no slices, so the last axis should be a long one.
    pub fn rotated(&self, shift: usize, sides: &[usize]) -> Arc<Self> {
        let m = sides.len();
        let mut rotated = sides.to_vec();
        rotated.rotate_left(shift);
        let height = |others: &Vec<usize>| {
            let exponent = |axis: usize, last: usize| *others.get((axis + m - shift) % m).unwrap_or(&last);
            count_while(rotated[m - 1], |last| self.contains(|axis| exponent(axis, last)))
        };
        Self::build(&rotated, Vec::new(), |others, _, exponent| [&others[..], &[exponent]].concat(), height)
    }

    /// The number of exponents outside the set, which is that of its code's parity checks.
    pub fn checks(&self) -> usize {
        self.length - self.size
    }

    /// The number of slices that are not full. Multistage decoding has a stage for each.
    pub fn stages(&self) -> usize {
        if self.slices.is_empty() { self.checks() } else { self.slices.len() - self.full_slices }
    }

    /// The slice in which syndrome `stage` of a codeword's lines lies. The set has two axes or more.
    pub fn slice_of_stage(&self, stage: usize) -> &Self {
        &self.slices[self.slices.len() - 1 - stage]
    }

    pub fn is_full(&self) -> bool {
        self.size == self.length
    }

    /// Whether the exponent with `exponent(axis)` on each axis, which must lie in the box, is a member.
    pub fn contains(&self, exponent: impl Fn(usize) -> usize) -> bool {
        let mut node = self;
        let mut axis = 0;
        while !node.slices.is_empty() {
            node = &node.slices[exponent(axis)];
            axis += 1;
        }
        exponent(axis) < node.size
    }

    /// The exponents on `axis` that some member has.
    pub fn used(&self, axis: usize) -> Range<usize> {
        // The first slice holds all the others.
        let first = (0..axis).fold(self, |node, _| &node.slices[0]);
        0..if first.slices.is_empty() { first.size } else { first.slices.partition_point(|slice| slice.size > 0) }
    }

    /// The exponents on `axis` that some non-member has, if its exponent on the first other axis is at most `reach`.
    ///
    /// The range is widened to a multiple of 16, since vectors are transposed that many rows at a time.
    pub fn unused(&self, axis: usize, reach: usize, sides: impl Fn(usize) -> usize) -> Range<usize> {
        let top =
            |other: usize| (sides(other) - 1).min(if other == usize::from(axis == 0) { reach } else { usize::MAX });
        let side = sides(axis);
        let count = side - count_while(side, |a| self.contains(|other| if other == axis { a } else { top(other) }));
        side.saturating_sub(count.next_multiple_of(16))..side
    }

    /// For each exponent in the box, by number, whether it is in the set.
    pub fn membership(&self) -> Vec<bool> {
        let mut inside = vec![false; self.length];
        self.visit_ranges(&mut |numbers, is_inside| inside[numbers].fill(is_inside));
        inside
    }

    /// Hands `visit` the numbers of all exponents in order, in ranges, saying of each whether it is in the set.
    #[inline]
    pub fn visit_ranges(&self, visit: &mut impl FnMut(Range<usize>, bool)) {
        self.visit_from(0, visit);
    }

    #[inline]
    fn visit_from(&self, start: usize, visit: &mut impl FnMut(Range<usize>, bool)) {
        if self.slices.is_empty() || self.size == 0 || self.is_full() {
            visit(start..start + self.size, true);
            visit(start + self.size..start + self.length, false);
        } else {
            for (exponent, slice) in self.slices.iter().enumerate() {
                slice.visit_from(start + exponent * slice.length, visit);
            }
        }
    }
}

/// How many of `0..limit` pass a test that passes up to some point and fails from there on.
pub(crate) fn count_while(limit: usize, passes: impl Fn(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = limit;
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if passes(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}

struct Builder<'a, T> {
    sides: &'a [usize],
    step: &'a dyn Fn(&T, usize, usize) -> T,
    height: &'a dyn Fn(&T) -> usize,
    known: HashMap<(usize, T), Arc<Downset>>,
}

impl<T: Clone + Eq + Hash> Builder<'_, T> {
    fn node(&mut self, axis: usize, state: T) -> Arc<Downset> {
        let key = (axis, state);
        if let Some(node) = self.known.get(&key) {
            return node.clone();
        }
        let side = self.sides[axis];
        let node = Arc::new(if axis + 1 == self.sides.len() {
            let size = (self.height)(&key.1).min(side);
            Downset { length: side, size, distance: side + 1 - size, full_slices: size, slices: Vec::new() }
        } else {
            let slices: Vec<_> =
                (0..side).map(|exponent| self.node(axis + 1, (self.step)(&key.1, axis, exponent))).collect();
            let length = side * slices[0].length;
            let distances = slices
                .iter()
                .enumerate()
                .filter(|(_, slice)| slice.size > 0)
                .map(|(a, slice)| (side - a) * slice.distance);
            Downset {
                length,
                size: slices.iter().map(|slice| slice.size).sum(),
                distance: distances.min().unwrap_or(length + 1),
                full_slices: slices.partition_point(|slice| slice.is_full()),
                slices,
            }
        });
        self.known.insert(key, node.clone());
        node
    }
}

/// A node as a state: equal only to itself.
#[derive(Clone, Copy)]
struct Node<'a>(&'a Downset);

impl Node<'_> {
    fn slice(self, exponent: usize) -> Self {
        Self(&self.0.slices[exponent])
    }
}

/// The pairs in one order and each once, so that equal states are seen to be.
fn distinct<'a>(mut pairs: Vec<(Node<'a>, Node<'a>)>) -> Vec<(Node<'a>, Node<'a>)> {
    pairs.sort_unstable_by_key(|(a, b)| (std::ptr::from_ref(a.0), std::ptr::from_ref(b.0)));
    pairs.dedup();
    pairs
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
