//! The walk through the tree of cases. It keeps its own stack, so a proof may be of any depth.

use std::rc::Rc;

use iqp_model::Rational;

use crate::bound::Combination;
use crate::lemma::Lemma;
use crate::node::{Form, Node, Range};
use crate::text::{Words, index, integer};
use crate::{Checked, require};

/// How to take back one step.
enum Undo {
    /// Remove the last form.
    Form,
    /// Give this form its earlier range.
    Range(usize, Range),
    /// Go back to this node.
    Node(Box<Node>),
    /// Give this form the range of the split's second case, which is still to be proved.
    SecondCase(usize, Range, Range),
}

/// The current node, and the way back to every pending case.
pub struct Tree {
    node: Node,
    trail: Vec<Undo>,
}

impl Tree {
    pub fn new(root: Node) -> Tree {
        Tree { node: root, trail: Vec::new() }
    }

    /// Checks one step, and says whether it completed the proof.
    pub fn step(&mut self, mut words: Words) -> Checked<bool> {
        let rule = words.word()?;
        let is_leaf = !self.advance(rule, &mut words)?;
        if is_leaf {
            self.close(rule, &mut words)?;
        }
        words.finish()?;
        Ok(is_leaf && !self.take_next_case())
    }

    /// Carries out `rule` unless it is a leaf, and says whether it did.
    fn advance(&mut self, rule: &str, words: &mut Words) -> Checked<bool> {
        let node = &mut self.node;
        let next = match rule {
            "form" => {
                node.forms.push(Form {
                    a: words.vector(node.dimension)?,
                    range: Range::default(),
                    wall: Range::default(),
                });
                self.trail.push(Undo::Form);
                return Ok(true);
            }
            "split" => return self.split(words).map(|()| true),
            "basis" => {
                let mut vectors = vec![words.vector(node.dimension)?];
                while words.expect(";").is_ok() {
                    vectors.push(words.vector(node.dimension)?);
                }
                node.with_basis(&vectors)?
            }
            "shift" => node.shifted(&words.vector(node.dimension)?),
            "fix" => node.without_fixed(),
            "drop" => node.dropping(index(words.word()?, node.dimension)?)?,
            "forget" => node.without_objective(),
            "anchor" => node.anchored()?,
            "push" => node.pushed(words.vector(node.dimension)?)?,
            "lemma" => {
                let combination = Combination::read(words, node)?;
                words.expect("above")?;
                let base = combination.weighted(&words.rational()?);
                Node { lemma: Some(Rc::new(Lemma::new(node, combination, base)?.into())), ..node.clone() }
            }
            _ => return Ok(false),
        };
        let previous = std::mem::replace(node, next);
        // Only the oldest of several nodes in a row is ever returned to.
        if !matches!(self.trail.last(), None | Some(Undo::Node(_))) {
            self.trail.push(Undo::Node(Box::new(previous)));
        }
        Ok(true)
    }

    /// `split`: a form has an integer value, so it is on one side of `v` or at least 1 past it.
    fn split(&mut self, words: &mut Words) -> Checked {
        let j = index(words.word()?, self.node.forms.len())? - 1;
        let (relation, v) = (words.word()?, integer(words.word()?)?);
        let at_least = |v| Range { lower: Some(v), upper: None };
        let at_most = |v| Range { lower: None, upper: Some(v) };
        let (mut second, first) = match relation {
            "<=" => (at_least(&v + 1), at_most(v)),
            ">=" => (at_most(&v - 1), at_least(v)),
            _ => return Err("expected `<=` or `>=`".into()),
        };
        let range = &mut self.node.forms[j].range;
        second.intersect(range.clone());
        self.trail.push(Undo::SecondCase(j, second, range.clone()));
        range.intersect(first);
        Ok(())
    }

    fn close(&self, rule: &str, words: &mut Words) -> Checked {
        let node = &self.node;
        match rule {
            "empty" => {
                let is_empty = node.has_contradiction || node.forms.iter().any(|form| form.range.is_empty());
                require(is_empty, "no range is empty")
            }
            "corner" => Combination::read(words, node)?.check_corner(node),
            "square" => Combination::read(words, node)?.check_square(node),
            "tangent" => {
                let combination = Combination::read(words, node)?;
                let shift = if words.expect("shift").is_ok() { words.rational()? } else { Rational::ZERO };
                words.expect("at")?;
                combination.check_tangent(
                    node,
                    &shift,
                    &integer(words.word()?)?,
                    &words.vector(node.dimension)?,
                )
            }
            "move" => {
                let combination = Combination::read(words, node)?;
                words.expect("along")?;
                node.check_move(&words.vector(node.dimension)?, &combination)
            }
            "sum" => node.lemma.as_ref().ok_or("no lemma is in force")?.borrow_mut().check_sum(node),
            "slide" => node.check_slide(&words.vector(node.dimension)?),
            "end" => Err("a case is still open".into()),
            _ => Err("unknown step".into()),
        }
    }

    /// Goes to the second case of the latest split that has one pending, if there is any.
    fn take_next_case(&mut self) -> bool {
        while let Some(undo) = self.trail.pop() {
            match undo {
                Undo::Form => drop(self.node.forms.pop()),
                Undo::Range(j, range) => self.node.forms[j].range = range,
                Undo::Node(node) => self.node = *node,
                Undo::SecondCase(j, second, whole) => {
                    self.node.forms[j].range = second;
                    self.trail.push(Undo::Range(j, whole));
                    return true;
                }
            }
        }
        false
    }
}
