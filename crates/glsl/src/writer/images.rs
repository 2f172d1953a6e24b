//! Writes texture reads. OpenGL counts the rows of a flat texture from the bottom, so those are turned over.

use spirv::{Dim, ImageOperands, Op};

use super::body::Body;
use super::expression::{Expression, Texture};
use super::program::Written;
use crate::spirv::{Id, Instruction, TextureType, Type};

/// The operands that follow the mask of an image instruction.
#[derive(Default)]
struct Options {
    bias: Option<Expression>,
    level: Option<Expression>,
    gradients: Vec<Expression>,
    offset: Option<Expression>,
}

struct Image {
    texture: Expression,
    sampler: Expression,
    ty: TextureType,
}

impl Image {
    /// How many numbers say where in one layer a texel is.
    fn axes(&self) -> usize {
        match self.ty.dimension {
            Dim::Dim1D | Dim::DimBuffer => 1,
            Dim::Dim3D | Dim::DimCube => 3,
            _ => 2,
        }
    }

    fn size(&self, vector: &str) -> Expression {
        let size = Expression::runtime_call("textureDimensions", std::slice::from_ref(&self.texture));
        Expression::call(vector, &[size])
    }

    /// A gradient or an offset, as WGSL wants it.
    fn step(&self, step: &Expression, vector: &str) -> Expression {
        match self.axes() {
            1 => Expression::call(vector, &[step.clone(), Expression::literal("0")]),
            2 => step.binary("*", &Expression::literal(format!("{vector}(1, -1)"))),
            _ => step.clone(),
        }
    }
}

/// The first `count` components of a vector that has `size`.
fn leading(vector: &Expression, count: usize, size: usize) -> Expression {
    if count == size { vector.clone() } else { vector.member(&"xyzw"[..count]) }
}

impl Body<'_, '_> {
    fn image(&mut self, id: Id) -> Written<Image> {
        match (self.take(id)?.textures.first(), self.ty(id)) {
            (Some(Texture { name, sampler }), Type::Texture(ty)) => {
                Ok(Image { texture: Expression::name(name), sampler: Expression::name(sampler), ty })
            }
            _ => Err(self.error("WGSL cannot keep a texture in a variable")),
        }
    }

    fn options(&mut self, operands: &[u32]) -> Written<Options> {
        let Some((&mask, ids)) = operands.split_first() else { return Ok(Options::default()) };
        let mask = ImageOperands::from_bits_truncate(mask);
        if mask.contains(ImageOperands::CONST_OFFSETS) {
            return Err(self.error("WGSL has no `textureGatherOffsets`"));
        }

        let mut values = self.take_all(ids)?.into_iter();
        let mut next = |bits: ImageOperands| if mask.intersects(bits) { values.next() } else { None };
        Ok(Options {
            bias: next(ImageOperands::BIAS),
            level: next(ImageOperands::LOD),
            gradients: [next(ImageOperands::GRAD), next(ImageOperands::GRAD)].into_iter().flatten().collect(),
            offset: next(ImageOperands::CONST_OFFSET | ImageOperands::OFFSET),
        })
    }

    pub fn read_image(&mut self, instruction: &Instruction) -> Written<Expression> {
        let Instruction { op, operands, .. } = instruction;
        let mask_index = instruction.image_mask_index().unwrap_or(2);
        let image = self.image(operands[0])?;

        let is_plain = self.shape(operands[1]).rows == image.axes() && (*op != Op::ImageFetch || image.axes() < 3);
        let coordinates = if is_plain { self.take(operands[1])? } else { self.take_to_repeat(operands[1])? };
        let third = if mask_index == 3 { Some(self.take(operands[2])?) } else { None };
        let options = self.options(&operands[mask_index..])?;

        let read = match op {
            Op::ImageFetch => self.fetch(&image, &coordinates, options),
            _ if !image.ty.scalar.is_float() => {
                return Err(self.error("WGSL can read a texture of integers only by texel"));
            }
            _ => self.sample(instruction, &image, &coordinates, third, options),
        };
        Ok(Expression { is_costly: true, is_constant: false, ..read })
    }

    fn fetch(&mut self, image: &Image, coordinates: &Expression, options: Options) -> Expression {
        let level = options.level.unwrap_or_else(|| Expression::literal("0"));
        let mut texel = leading(coordinates, image.axes(), image.axes() + usize::from(image.ty.is_array));
        if let Some(offset) = &options.offset {
            texel = texel.binary("+", offset);
        }
        if image.axes() == 1 {
            texel = Expression::call("vec2i", &[texel, Expression::literal("0")]);
        }

        let texture = image.texture.clone();
        match (image.axes(), image.ty.is_array) {
            (3, _) => Expression::call("textureLoad", &[texture, texel, level]),
            (axes, true) => {
                let size = Expression::call("textureDimensions", &[texture.clone(), level.clone()]);
                let top = Expression::call("i32", &[size.member("y")]).binary("-", &Expression::literal("1"));
                let texel = Expression::call("vec2i", &[texel.member("x"), top.binary("-", &texel.member("y"))]);
                Expression::call("textureLoad", &[texture, texel, coordinates.component(axes), level])
            }
            _ => Expression::call(
                &self.program.helpers.get("texel_fetch", image.ty.scalar.name()),
                &[texture, texel, level],
            ),
        }
    }

    /// `third` is the depth to compare with, or the channel to gather.
    fn sample(
        &mut self,
        Instruction { op, operands, .. }: &Instruction,
        image: &Image,
        coordinates: &Expression,
        mut third: Option<Expression>,
        mut options: Options,
    ) -> Expression {
        let (axes, size) = (image.axes(), self.shape(operands[1]).rows);
        let mut position = leading(coordinates, axes, size);

        let is_projective = matches!(
            op,
            Op::ImageSampleProjImplicitLod
                | Op::ImageSampleProjExplicitLod
                | Op::ImageSampleProjDrefImplicitLod
                | Op::ImageSampleProjDrefExplicitLod
        );
        if is_projective {
            position = position.binary("/", &coordinates.component(axes));
            third = third.map(|depth| depth.binary("/", &coordinates.component(axes)));
        }
        if image.ty.dimension == Dim::DimRect {
            position = position.binary("/", &image.size("vec2f"));
        }

        // WGSL takes only a constant offset.
        let has_variable_offset = options.offset.as_ref().is_some_and(|offset| !offset.is_constant);
        if has_variable_offset
            && axes > 1
            && let Some(offset) = options.offset.take()
        {
            let vector = format!("vec{axes}f");
            position = position.binary("+", &Expression::call(&vector, &[offset]).binary("/", &image.size(&vector)));
        }

        let mut arguments = vec![image.texture.clone(), image.sampler.clone()];
        arguments.push(match axes {
            1 => Expression::call("vec2f", &[position, Expression::literal("0.5")]),
            2 => Expression::call(&self.program.helpers.get("flip", ""), &[position]),
            _ => position,
        });
        if image.ty.is_array {
            arguments.push(Expression::call("i32", &[Expression::call("round", &[coordinates.component(axes)])]));
        }

        let (name, details) = match (op, third) {
            (Op::ImageGather, Some(channel)) => {
                arguments.insert(0, channel);
                ("textureGather", Vec::new())
            }
            (Op::ImageDrefGather, Some(depth)) => ("textureGatherCompare", vec![depth]),
            (_, Some(depth)) => ("textureSampleCompareLevel", vec![depth]),
            _ if options.bias.is_some() => ("textureSampleBias", Vec::from_iter(options.bias)),
            _ if options.level.is_some() => ("textureSampleLevel", Vec::from_iter(options.level)),
            _ if options.gradients.is_empty() => ("textureSample", Vec::new()),
            _ => {
                ("textureSampleGrad", options.gradients.iter().map(|gradient| image.step(gradient, "vec2f")).collect())
            }
        };
        arguments.extend(details);
        arguments.extend(options.offset.map(|offset| image.step(&offset, "vec2i")));

        let call = Expression::call(name, &arguments);
        // Turning the rows over also turns the order of the four texels that are gathered.
        if matches!(op, Op::ImageGather | Op::ImageDrefGather) && axes == 2 { call.member("wzyx") } else { call }
    }

    pub fn measure_image(&mut self, Instruction { op, id, operands, .. }: &Instruction) -> Written<Expression> {
        let image = self.image(operands[0])?;
        let texture = vec![image.texture.clone()];
        if *op == Op::ImageQueryLevels {
            return Ok(Expression::call("i32", &[Expression::call("textureNumLevels", &texture)]));
        }

        let size = Expression::call("textureDimensions", &[texture.clone(), self.take_all(&operands[1..])?].concat());
        let size = if image.axes() == 1 { size.member("x") } else { size };
        let size = if image.ty.is_array {
            let layers = Expression::call("textureNumLayers", &texture);
            Expression::call(&format!("vec{}u", self.shape(*id).rows), &[size, layers])
        } else {
            size
        };
        Ok(Expression::call(&self.type_name(*id), &[size]))
    }
}
