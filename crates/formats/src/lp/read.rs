//! Reads LP text. It parses tokens, not lines, since exporters wrap anywhere.

use std::mem::take;

use iqp_model::{Interval, Quadratic, Rational, Row};

use super::lexer::{Kind, Lexer, Relation, Section, is_reserved};
use crate::draft::{Curved, Draft, refuse, restrict_to_binary, row_name};
use crate::names::Names;
use crate::number::{Numbers, Side, half};
use crate::{Error, Result, Warnings, quoted};

pub(crate) fn read<'a>(text: &'a str, literal: bool, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let token = Lexer::new(text);
    let mut reader = Reader {
        text,
        token,
        numbers: Numbers::new(literal),
        warnings,
        draft: Draft::default(),
        indices: Names::default(),
        margin: token.indent(),
        doubtful: Vec::new(),
        binaries: Vec::new(),
        scratch: Quadratic::default(),
    };
    // An error with no mark of its own concerns the token at which reading stopped.
    reader.file().map_err(|error| error.at(text, reader.token.word()))?;
    reader.finish()
}

struct Reader<'a, 'w> {
    text: &'a str,
    token: Lexer<'a>,
    numbers: Numbers,
    warnings: &'w mut Warnings,
    draft: Draft<'a>,
    indices: Names<'a>,
    /// The indent of the first keyword.
    margin: usize,
    /// Words that were taken for keywords although a variable has that name.
    doubtful: Vec<&'a str>,
    binaries: Vec<usize>,
    /// The expression being read. Reusing it lets each row be allocated once, at its final size.
    scratch: Quadratic,
}

/// `relation side`, as in `<= 4`.
struct Limit<'a> {
    relation: Relation,
    side: Side,
    place: &'a str,
}

impl<'a> Reader<'a, '_> {
    fn file(&mut self) -> Result<()> {
        let Some((Section::Objective(sense), keyword)) = self.token.keyword() else {
            if self.token.label().is_some_and(|(label, _)| is_reserved(label)) {
                return Err(Error::syntax(
                    "expected `Minimize` or `Maximize` without a colon; iqp reads CPLEX's LP format, not lp_solve's",
                ));
            }
            return Err(self.expected("`Minimize` or `Maximize`"));
        };
        self.draft.model.sense = sense;
        self.token = keyword.peek();
        self.objective()?;

        let mut current = None;
        loop {
            if let Some((section, keyword)) = self.section().filter(|_| current != Some(Section::End)) {
                if self.indices.contains(keyword.word()) {
                    self.doubtful.push(keyword.word());
                }
                match section {
                    Section::Objective(_) => {
                        return Err(Error::unsupported("a model may have only one objective"));
                    }
                    Section::Unsupported => return Err(refuse::section(keyword.word())),
                    _ => (current, self.token) = (Some(section), keyword.peek()),
                }
                continue;
            }
            match (current, self.token.kind) {
                (Some(Section::End), Kind::EndOfFile) => return Ok(()),
                (Some(Section::End), _) => return Err(self.expected("nothing after `End`")),
                (_, Kind::EndOfFile) => return Err(self.expected("`End`")),
                (Some(Section::Rows), _) => self.row()?,
                (Some(Section::Bounds), _) => self.bound()?,
                (Some(Section::Generals), _) => self.integer(false)?,
                (Some(Section::Binaries), _) => self.integer(true)?,
                (Some(Section::SemiContinuous), _) => return Err(refuse::semi_continuous(self.token.word())),
                (Some(Section::Sos), _) => return Err(refuse::sos(self.token.word())),
                _ => return Err(self.expected("`+`, `-` or a section such as `Subject To`")),
            }
        }
    }

    /// The section that opens here. An indented word that names a variable is that variable.
    fn section(&self) -> Option<(Section, Lexer<'a>)> {
        let is_variable = |word| self.token.indent() > self.margin && self.indices.contains(word);
        self.token.keyword().filter(|(_, keyword)| !is_variable(keyword.word()))
    }

    fn objective(&mut self) -> Result<()> {
        if let Some((_, rest)) = self.token.label() {
            self.token = rest;
        } else if self.token.word() == "multi" && self.token.peek().peek().word() == "objectives" {
            return Err(refuse::section("multi-objectives"));
        }
        self.expression(true)?;
        self.draft.model.objective = take(&mut self.scratch);
        Ok(())
    }

    fn row(&mut self) -> Result<()> {
        let (first, label) = (self.token, self.token.label());
        let name = label.map_or_else(|| row_name(self.draft.model.rows.len()), |(label, _)| label.to_owned());
        if let Some((label, rest)) = label {
            self.token = rest;
            if rest.opens_line && is_reserved(label) {
                self.warnings.warn("label", || {
                    format!(
                        "{} is followed by a colon, so it names a row and opens no section",
                        quoted(label)
                    )
                });
            }
        }

        let leading = self.leading_limit()?;
        let trailing = match leading {
            Some(_) if self.at_lone_number() => {
                self.scratch.constant = self.signed_coefficient()?;
                if !self.at_boundary() {
                    return Err(Error::syntax(
                        "this may continue the row above or start another; give it a name",
                    ));
                }
                None
            }
            _ => {
                self.expression(false)?;
                self.trailing_limit(leading.as_ref())?
            }
        };
        if leading.is_none() && trailing.is_none() {
            return Err(self.missing_relation(first));
        }
        if self.token.kind == Kind::Arrow {
            return Err(refuse::indicator(&name));
        }
        if !self.token.opens_line && self.token.label().is_none() {
            return Err(self.expected("the row to end after its right-hand side, which is one number"));
        }

        let mut sides = Interval::default();
        let constant = take(&mut self.scratch.constant);
        for mut limit in leading.into_iter().chain(trailing) {
            if let (Side::Finite(side), false) = (&mut limit.side, constant.is_zero()) {
                *side -= &constant;
            }
            limit.apply(&mut sides, self.text)?;
        }
        let terms = self.scratch.linear.drain(..).collect();
        let index = self.draft.add_row(Row { name, terms, sides })?;
        if !self.scratch.products.is_empty() {
            let products = take(&mut self.scratch.products);
            self.draft.curved.insert(index, Curved { place: first.word(), products });
        }
        Ok(())
    }

    /// Whether a number follows that ends its line, or its row.
    fn at_lone_number(&self) -> bool {
        let number = after_signs(self.token);
        number.kind == Kind::Number && (number.peek().opens_line || number.peek().label().is_some())
    }

    fn at_boundary(&self) -> bool {
        self.token.kind == Kind::EndOfFile || self.token.label().is_some() || self.section().is_some()
    }

    fn bound(&mut self) -> Result<()> {
        let first = self.token;
        let leading = self.leading_limit()?;
        let index = self.variable()?;
        if leading.is_none() && self.token.word().eq_ignore_ascii_case("free") {
            self.token.advance();
            self.draft.model.variables[index].bounds = Interval::default();
            return Ok(());
        }
        let trailing = self.trailing_limit(leading.as_ref())?;
        if leading.is_none() && trailing.is_none() {
            return Err(self.missing_relation(first));
        }
        let bounds = &mut self.draft.model.variables[index].bounds;
        leading.into_iter().chain(trailing).try_for_each(|limit| limit.apply(bounds, self.text))
    }

    fn integer(&mut self, binary: bool) -> Result<()> {
        let word = self.token;
        if !self.indices.contains(word.word()) && word.opens_line && word.indent() <= self.margin {
            self.warnings.warn("stray word", || {
                format!(
                    "{} is no keyword and occurs nowhere above, so it is read as a new variable",
                    quoted(word.word())
                )
            });
        }
        let index = self.variable()?;
        self.draft.columns[index].integer = true;
        if binary {
            self.binaries.push(index);
        }
        Ok(())
    }

    /// Reads the `2 <=` of `2 <= x`, if that is what follows.
    fn leading_limit(&mut self) -> Result<Option<Limit<'a>>> {
        let value = after_signs(self.token);
        if value.kind != Kind::Number && Side::from_word(value.word()).is_none() {
            return Ok(None);
        }
        let Kind::Relation(relation) = value.peek().kind else { return Ok(None) };
        if value.kind == Kind::Name && self.token.kind == Kind::Name && self.indices.contains(value.word()) {
            return Ok(None);
        }
        let limit = self.limit(relation.reversed())?;
        self.token.advance();
        Ok(Some(limit))
    }

    /// Reads the `<= 4` of `x <= 4`, if that is what follows.
    fn trailing_limit(&mut self, leading: Option<&Limit>) -> Result<Option<Limit<'a>>> {
        let Kind::Relation(relation) = self.token.kind else { return Ok(None) };
        if leading.is_some_and(|first| relation == Relation::Equal || first.relation != relation.reversed()) {
            return Err(Error::syntax("a range needs `<=` on both sides, or `>=` on both"));
        }
        self.token.advance();
        self.limit(relation).map(Some)
    }

    fn limit(&mut self, relation: Relation) -> Result<Limit<'a>> {
        let negative = self.signs() == Some(true);
        let place = self.token.word();
        if self.token.kind != Kind::Number && Side::from_word(place).is_none() {
            return Err(self.expected("a number"));
        }
        let side = self.numbers.side(place, self.warnings)?;
        self.token.advance();
        Ok(Limit { relation, side: if negative { side.negated() } else { side }, place })
    }

    /// Reads a sum, possibly empty, into `scratch`.
    fn expression(&mut self, in_objective: bool) -> Result<()> {
        let mut first = true;
        loop {
            let sign = self.signs();
            let starts_term = match self.token.kind {
                Kind::Name => sign.is_some() || self.section().is_none(),
                kind => kind == Kind::Number || kind == Kind::Symbol(b'['),
            };
            match sign {
                Some(_) if !starts_term => return Err(self.expected("a term")),
                None if !(first && starts_term) => return Ok(()),
                _ if self.eat(b'[') => self.bracket(sign == Some(true), in_objective)?,
                _ => self.linear_term(sign == Some(true))?,
            }
            first = false;
        }
    }

    fn linear_term(&mut self, negative: bool) -> Result<()> {
        let has_number = self.token.kind == Kind::Number;
        let coefficient = self.coefficient(negative)?;
        let ends_here =
            |this: &Self| this.token.kind != Kind::Name || this.token.opens_line && this.at_boundary();
        if has_number && !self.eat(b'*') && ends_here(self) {
            if self.token.kind == Kind::Symbol(b'/') {
                return Err(Error::syntax(
                    "LP files have no fractions; scale the row, or use the JSON format",
                ));
            }
            self.scratch.constant += coefficient;
            return Ok(());
        }
        let index = self.variable()?;
        if let Kind::Symbol(b'*' | b'^') = self.token.kind {
            return Err(Error::syntax("quadratic terms belong in brackets, as in `[ 2 x^2 + 6 x * y ] / 2`"));
        }
        if !coefficient.is_zero() {
            self.scratch.linear.push((index, coefficient));
        }
        Ok(())
    }

    /// Reads what follows a `[`, up to its `]` and divisor.
    fn bracket(&mut self, negative: bool, in_objective: bool) -> Result<()> {
        let (start, mut first) = (self.scratch.products.len(), true);
        while self.token.kind != Kind::Symbol(b']') {
            let sign = self.signs();
            if sign.is_none() && !first {
                return Err(self.expected("`+`, `-` or `]`"));
            }
            self.product(negative != (sign == Some(true)))?;
            first = false;
        }
        let close = self.token.word();
        self.token.advance();
        if self.eat(b'/') {
            self.two("the divisor after `]` must be 2")?;
            for (_, _, q) in &mut self.scratch.products[start..] {
                *q = half(take(q));
            }
        } else if in_objective {
            let message = "a bracket in the objective must be followed by `/ 2`; without it, programs disagree \
                           on whether its terms are halved";
            return Err(Error::syntax(message).at(self.text, close));
        }
        Ok(())
    }

    fn product(&mut self, negative: bool) -> Result<()> {
        let has_number = self.token.kind == Kind::Number;
        let coefficient = self.coefficient(negative)?;
        if has_number {
            self.eat(b'*');
        }
        let i = self.variable()?;
        let j = if self.eat(b'*') {
            self.variable()?
        } else if self.eat(b'^') {
            self.two("the only exponent allowed is 2")?;
            i
        } else {
            return Err(self.expected("`^2` or `*`, as every term in brackets is quadratic"));
        };
        if let Kind::Symbol(b'*' | b'^') = self.token.kind {
            return Err(Error::unsupported("this term has a degree above 2, and iqp solves only quadratics"));
        }
        if !coefficient.is_zero() {
            self.scratch.products.push((i, j, coefficient));
        }
        Ok(())
    }

    fn two(&mut self, complaint: &str) -> Result<()> {
        if self.token.kind != Kind::Number {
            return Err(self.expected(&format!("`2` ({complaint})")));
        }
        if self.token.word() != "2" && self.numbers.exact(self.token.word())? != Rational::from(2) {
            return Err(Error::syntax(complaint));
        }
        self.token.advance();
        Ok(())
    }

    /// Reads any signs, and tells whether they make a minus.
    fn signs(&mut self) -> Option<bool> {
        let mut negative = None;
        while let Kind::Symbol(sign @ (b'+' | b'-')) = self.token.kind {
            negative = Some((negative == Some(true)) != (sign == b'-'));
            self.token.advance();
        }
        negative
    }

    fn signed_coefficient(&mut self) -> Result<Rational> {
        let negative = self.signs() == Some(true);
        self.coefficient(negative)
    }

    /// Reads a number, or else stands for an unwritten 1.
    fn coefficient(&mut self, negative: bool) -> Result<Rational> {
        let mut value = Rational::ONE;
        if self.token.kind == Kind::Number {
            value = self.numbers.coefficient(self.token.word(), self.warnings)?;
            self.token.advance();
        }
        Ok(if negative { -value } else { value })
    }

    fn variable(&mut self) -> Result<usize> {
        if self.token.kind != Kind::Name {
            return Err(self.expected("a variable"));
        }
        let name = self.token.word();
        let index = match self.indices.get(name) {
            Some(index) => index,
            None => {
                if name.matches('[').count() != name.matches(']').count() {
                    return Err(Error::syntax(format!(
                        "the `[` in the name {} is never closed",
                        quoted(name)
                    )));
                }
                let index = self.draft.add_column(name)?;
                self.indices.insert(name, index);
                index
            }
        };
        self.token.advance();
        Ok(index)
    }

    fn eat(&mut self, symbol: u8) -> bool {
        let found = self.token.kind == Kind::Symbol(symbol);
        if found {
            self.token.advance();
        }
        found
    }

    fn expected(&self, what: &str) -> Error {
        Error::syntax(match self.token.kind {
            Kind::EndOfFile => format!("expected {what}, but the file ends here; it may have been cut short"),
            _ => format!("expected {what}, found {}", quoted(self.token.word())),
        })
    }

    /// The error for a row or bound, begun at `first`, that has no relation.
    fn missing_relation(&self, first: Lexer) -> Error {
        if first.kind == Kind::Name && first.opens_line && first.peek().opens_line {
            let word = quoted(first.word());
            let message = format!("{word} is not a known section, and no `<=`, `>=` or `=` follows it");
            return Error::syntax(message).at(self.text, first.word());
        }
        self.expected("`<=`, `>=` or `=`")
    }

    fn finish(mut self) -> Result<Draft<'a>> {
        let is_continuous = |word| self.indices.get(word).is_some_and(|j| !self.draft.columns[j].integer);
        if let Some(word) = self.doubtful.iter().find(|word| is_continuous(word)) {
            let message = format!("{} is both a keyword and a variable; rename the variable", quoted(word));
            return Err(Error::syntax(message).at(self.text, word));
        }
        let variables = &mut self.draft.model.variables;
        for &index in &self.binaries {
            restrict_to_binary(&mut variables[index].bounds);
        }
        let is_trap = |bounds: &Interval| {
            bounds.lower == Some(Rational::ZERO) && bounds.upper.as_ref().is_some_and(|u| *u < Rational::ZERO)
        };
        if let Some(variable) = variables.iter().find(|variable| is_trap(&variable.bounds)) {
            self.warnings.warn("negative upper bound", || {
                format!(
                    "{} has a negative upper bound while its lower bound stays 0, so the model is infeasible; \
                     `-inf <=` before the name lifts the lower bound",
                    quoted(&variable.name)
                )
            });
        }
        Ok(self.draft)
    }
}

impl Limit<'_> {
    fn apply(self, interval: &mut Interval, text: &str) -> Result<()> {
        let marked = |error: Error| error.at(text, self.place);
        if self.relation != Relation::AtMost {
            interval.lower = self.side.clone().lower().map_err(marked)?;
        }
        if self.relation != Relation::AtLeast {
            interval.upper = self.side.upper().map_err(marked)?;
        }
        Ok(())
    }
}

fn after_signs(mut token: Lexer) -> Lexer {
    while let Kind::Symbol(b'+' | b'-') = token.kind {
        token.advance();
    }
    token
}
