//! WGSL expressions, with as few parentheses as the language allows.

use std::rc::Rc;

use shaderkiln_shader::Scalar;

use crate::spirv::{Effects, Id};

/// Loosest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Precedence {
    /// These and shifts mix with no other operator.
    Bitwise,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
    #[default]
    Atom,
}

/// What an expression was made from, where that allows a shorter one later.
#[derive(Clone, Debug, Default)]
pub enum Form {
    #[default]
    Other,
    /// The zero of a type.
    Zero,
    /// What the pointer of this name points to.
    Dereference(String),
    /// A vector with this in each component.
    Splat(Rc<Expression>),
    Not(Rc<Expression>),
    Binary {
        left: String,
        operator: &'static str,
        right: String,
    },
}

#[derive(Clone, Debug)]
pub struct Texture {
    pub name: String,
    pub sampler: String,
}

#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub text: String,
    pub precedence: Precedence,
    pub form: Form,
    pub effects: Effects,
    /// Whether WGSL can work it out before the shader runs.
    pub is_constant: bool,
    /// Whether it calls one of the user's functions or reads a texture.
    pub is_costly: bool,
    /// In GLSL these are part of the value. In WGSL they have to go beside it.
    pub textures: Vec<Texture>,
}

impl Expression {
    pub fn name(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A variable that can change.
    pub fn variable(id: Id, name: &str) -> Self {
        let mut expression = Self::name(name);
        expression.effects.reads.insert(id);
        expression
    }

    /// What a parameter points to.
    pub fn dereference(id: Id, name: &str) -> Self {
        let form = Form::Dereference(name.to_owned());
        Self { precedence: Precedence::Unary, form, ..Self::variable(id, &format!("*{name}")) }
    }

    /// A pointer to this variable.
    pub fn address(&self) -> Self {
        match &self.form {
            Form::Dereference(pointer) => Self::name(pointer),
            _ => Self::name(format!("&{}", self.text)),
        }
    }

    pub fn zero(type_name: &str) -> Self {
        Self { form: Form::Zero, ..Self::call(type_name, &[]) }
    }

    pub fn literal(text: impl Into<String>) -> Self {
        let text = text.into();
        let precedence = if text.starts_with('-') { Precedence::Unary } else { Precedence::Atom };
        Self { text, precedence, is_constant: true, ..Self::default() }
    }

    fn of_parts(text: String, precedence: Precedence, parts: &[&Self]) -> Self {
        let mut effects = Effects::default();
        parts.iter().for_each(|part| effects.add(&part.effects));

        let (is_constant, is_costly) =
            (parts.iter().all(|part| part.is_constant), parts.iter().any(|part| part.is_costly));
        Self { text, precedence, effects, is_constant, is_costly, ..Self::default() }
    }

    /// Whether to write it twice is no worse than to give it a name.
    pub fn is_cheap(&self) -> bool {
        self.text.chars().all(|c| c.is_ascii_alphanumeric() || "_.*-".contains(c))
    }

    /// Its text, for a place that needs at least this precedence.
    fn at_least(&self, precedence: Precedence) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        // WGSL reads `a < b, c > d` as a template list.
        let argument = |(index, argument): (usize, &Self)| {
            let could_open_list = index + 1 < arguments.len() && argument.text.contains(" < ");
            argument.at_least(if could_open_list { Precedence::Sum } else { Precedence::Bitwise })
        };
        let list: Vec<String> = arguments.iter().enumerate().map(argument).collect();
        Self::of_parts(
            format!("{function}({})", list.join(", ")),
            Precedence::Atom,
            &arguments.iter().collect::<Vec<_>>(),
        )
    }

    /// A call that only the GPU can work out.
    pub fn runtime_call(function: &str, arguments: &[Self]) -> Self {
        Self { is_constant: false, ..Self::call(function, arguments) }
    }

    pub fn splat(self, vector_type: &str) -> Self {
        Self { form: Form::Splat(Rc::new(self.clone())), ..Self::call(vector_type, &[self]) }
    }

    /// The scalar that it repeats, or else itself.
    pub fn unsplatted(self) -> Self {
        if let Form::Splat(scalar) = &self.form { (**scalar).clone() } else { self }
    }

    pub fn unary(operator: char, operand: &Self) -> Self {
        Self::of_parts(format!("{operator}{}", operand.at_least(Precedence::Atom)), Precedence::Unary, &[operand])
    }

    pub fn negated(&self) -> Self {
        match &self.form {
            Form::Not(inner) => (**inner).clone(),
            _ => Self { form: Form::Not(Rc::new(self.clone())), ..Self::unary('!', self) },
        }
    }

    pub fn binary(&self, operator: &'static str, right: &Self) -> Self {
        use Precedence::{And, Bitwise, Comparison, Or, Product, Sum, Unary};
        let repeats = matches!(self.form, Form::Binary { operator: inner, .. } if inner == operator);

        let (precedence, left_needs, right_needs) = match operator {
            "*" | "/" | "%" => (Product, Product, Unary),
            "+" | "-" => (Sum, Sum, Product),
            "&&" => (And, if repeats { And } else { Comparison }, Comparison),
            "||" => (Or, if repeats { Or } else { Comparison }, Comparison),
            "&" | "|" | "^" => (Bitwise, if repeats { Bitwise } else { Unary }, Unary),
            "<<" | ">>" => (Bitwise, Unary, Unary),
            _ => (Comparison, Sum, Sum),
        };

        let text = format!("{} {operator} {}", self.at_least(left_needs), right.at_least(right_needs));
        let form = Form::Binary { left: self.text.clone(), operator, right: right.text.clone() };
        Self { form, ..Self::of_parts(text, precedence, &[self, right]) }
    }

    /// A member or a swizzle.
    pub fn member(&self, name: &str) -> Self {
        Self::of_parts(format!("{}.{name}", self.at_least(Precedence::Atom)), Precedence::Atom, &[self])
    }

    /// One component of a vector.
    pub fn component(&self, index: usize) -> Self {
        self.member("xyzw".get(index..=index).unwrap_or("x"))
    }

    pub fn index(&self, index: &Self) -> Self {
        Self::of_parts(format!("{}[{}]", self.at_least(Precedence::Atom), index.text), Precedence::Atom, &[self, index])
    }

    /// The statement that stores this in `place`, as `+=` or `++` where it can be.
    pub fn assigned_to(&self, place: &Self, is_integer: bool) -> String {
        match &self.form {
            Form::Binary { left, operator, right }
                if *left == place.text && place.effects.writes.is_empty() && self.is_arithmetic() =>
            {
                let counts = is_integer && matches!(*operator, "+" | "-") && matches!(right.as_str(), "1" | "1u");
                if counts && place.precedence == Precedence::Atom {
                    format!("{left}{operator}{operator};")
                } else {
                    format!("{left} {operator}= {right};")
                }
            }
            _ => format!("{} = {};", place.text, self.text),
        }
    }

    fn is_arithmetic(&self) -> bool {
        matches!(self.precedence, Precedence::Sum | Precedence::Product | Precedence::Bitwise)
    }
}

pub fn number_text(scalar: Scalar, bits: u32) -> String {
    match scalar {
        Scalar::Bool => (bits != 0).to_string(),
        Scalar::U32 if bits > 0xffff => format!("{bits:#x}u"),
        Scalar::U32 => format!("{bits}u"),
        Scalar::I32 if bits.cast_signed() == i32::MIN => format!("i32({})", i32::MIN),
        Scalar::I32 => bits.cast_signed().to_string(),
        // The shortest text for the largest float lies above it, unless it is read as one.
        Scalar::F32 | Scalar::F16 if f32::from_bits(bits).abs() > 1e38 => format!("{:?}f", f32::from_bits(bits)),
        Scalar::F32 | Scalar::F16 => format!("{:?}", f32::from_bits(bits)),
    }
}
