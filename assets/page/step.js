// One step of a scene on the device: its pipelines and bind groups, and how it is recorded.

import { FedTexture } from "./feeds.js";
import { DrawGeometry } from "./geometry.js";
import { numbersAt } from "./motion.js";
import { getOrCreate } from "./package.js";
import { Peeler } from "./peeling.js";
import { BlockBuffer } from "./uniforms.js";

/** @typedef {import("./targets.js").FrameTargets} StepTargets */

export class LoadedStep {
  /**
   * @param {import("./gpu.js").Gpu} gpu
   * @param {Step} step
   */
  constructor(gpu, step) {
    const { device, pack } = gpu;
    const { work } = step;
    this.gpu = gpu;
    this.step = step;

    const models = step.models.map((numbers) => new DOMMatrix(numbers));
    const calls = callsOf(work, models);
    this.blocks = step.resources.map((found) => (found.kind === "block" ? new BlockBuffer(device, pack.json(found.block), calls) : null));
    this.feeds = step.resources.map((found) => (found.kind === "feed" ? new FedTexture(device, found) : null));
    this.geometry = work.kind === "draw" ? new DrawGeometry(gpu, work, models) : null;
    this.peeler = work.kind === "draw" && work.finder ? new Peeler(device) : null;

    this.layout = device.createBindGroupLayout({ entries: step.layout });
    /** @type {Map<string, GPUBindGroup>} */
    this.groups = new Map();
    /** @type {GPUComputePipeline | null} */
    this.computing = null;
    /** @type {GPURenderPipeline[]} The one that draws, and for depth peeling the one that finds a layer. */
    this.drawing = [];
    this.builtWith = "";
  }

  /**
   * Makes the pipelines, unless they have these values of the overrides already.
   * @param {Inputs} inputs
   */
  async build(inputs) {
    const { device } = this.gpu;
    const { work, label } = this.step;
    const stages = work.kind === "compute" ? [work.stage] : [work.vertex, work.fragment, work.finder ?? []].flat();
    const constants = stages.map((stage) => constantsOf(stage, inputs));
    if (this.builtWith === JSON.stringify(constants)) return;

    const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
    const modules = await Promise.all(stages.map(({ code }) => this.gpu.module(code)));
    const [first, second, third] = modules.map((module, at) => ({ module, constants: constants[at] }));

    if (work.kind === "compute") {
      this.computing = await device.createComputePipelineAsync({ label, layout, compute: first });
    } else {
      const { pipeline } = work;
      const main = { ...pipeline, label, layout, vertex: { ...pipeline.vertex, ...first }, fragment: { ...pipeline.fragment, ...second } };
      const descriptors = third ? [main, finderFor(main, third)] : [main];
      this.drawing = await Promise.all(descriptors.map((descriptor) => device.createRenderPipelineAsync(descriptor)));
    }
    this.builtWith = JSON.stringify(constants);
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {StepTargets} targets
   * @param {FrameContext} context
   */
  record(encoder, targets, context) {
    const { work } = this.step;
    for (const block of this.blocks) block?.fill(context);
    for (const feed of this.feeds) feed?.fill(context.inputs);

    if (work.kind === "compute") this.dispatch(encoder, targets, work, context.size);
    else if (work.instances > 0) this.draw(encoder, targets, work, context);
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {StepTargets} targets
   * @param {ComputeWork} work
   * @param {Size} size
   */
  dispatch(encoder, targets, work, size) {
    const [x, y, z] = work.workgroups ?? size.map((side, axis) => Math.ceil(side / work.workgroupSize[axis]));

    for (let repeat = 0; repeat < work.repeats && this.computing; repeat++) {
      for (const target of work.copies) targets.copyToPrevious(encoder, target, false);

      const pass = encoder.beginComputePass();
      pass.setPipeline(this.computing);
      pass.setBindGroup(0, this.group(targets, repeat, 0, []));
      pass.dispatchWorkgroups(x, y, z);
      pass.end();
    }
  }

  /**
   * @param {GPUCommandEncoder} encoder
   * @param {StepTargets} targets
   * @param {DrawWork} work
   * @param {FrameContext} context
   */
  draw(encoder, targets, work, context) {
    const { geometry, drawing, peeler } = this;
    const pieces = geometry?.prepare(context) ?? [];

    /** @type {(pass: GPURenderPassEncoder, pipeline: GPURenderPipeline, layers: number[]) => void} */
    const drawPieces = (pass, pipeline, layers) => {
      pass.setPipeline(pipeline);
      pass.setBlendConstant(work.blendConstant);
      pass.setStencilReference(work.stencilReference);
      geometry?.bind(pass);

      for (const { object, part, first, count } of pieces) {
        pass.setBindGroup(0, this.group(targets, object * work.geometry.partCount + part, part, layers));
        for (const [x, y] of work.shifts) {
          if (work.shifts.length > 1) pass.setViewport(x, y, ...context.size, 0, 1);
          if (geometry?.indices) pass.drawIndexed(count, work.instances, first);
          else pass.draw(count, work.instances, first);
        }
      }
    };

    /** @param {number[]} layers */
    const drawIntoTargets = (layers) => {
      const colorAttachments = work.targets.map((target) => targets.colorAttachment(target));
      const pass = encoder.beginRenderPass({ colorAttachments, depthStencilAttachment: targets.depthAttachment(work.targets[0], "load") });
      drawPieces(pass, drawing[0], layers);
      pass.end();
    };

    if (!peeler) return drawIntoTargets([]);
    peeler.record(encoder, targets.layersFor(this.step.sizedBy), (pass, layers) => drawPieces(pass, drawing[1], layers), drawIntoTargets);
  }

  /**
   * @param {StepTargets} targets
   * @param {number} call
   * @param {number} part
   * @param {number[]} layers
   */
  group(targets, call, part, layers) {
    const { gpu, step } = this;
    /** @type {<T>(list: T[]) => T} */
    const ofPart = (list) => list[Math.min(part, list.length - 1)];

    /** @type {(found: Resource, at: number) => GPUBindingResource} */
    const bound = (found, at) => {
      switch (found.kind) {
        case "block": return /** @type {BlockBuffer} */ (this.blocks[at]).bindingFor(call);
        case "buffer": return { buffer: targets.buffers[found.index] };
        case "target": return targets.view(found);
        case "textures": return gpu.texture(ofPart(found.textures));
        case "feed": return /** @type {FedTexture} */ (this.feeds[at]).texture.createView();
        case "samplers": return gpu.device.createSampler(ofPart(found.samplers));
        case "layer": return targets.layersFor(step.sizedBy)[layers[found.index]];
      }
    };

    return getOrCreate(this.groups, `${call} ${layers}`, () => {
      const entries = step.resources.map((found, at) => ({ binding: step.layout[at].binding, resource: bound(found, at) }));
      return gpu.device.createBindGroup({ label: step.label, layout: this.layout, entries });
    });
  }
}

/**
 * @param {Step["work"]} work
 * @param {DOMMatrix[]} models
 * @returns {import("./uniforms.js").Call[]}
 */
function callsOf(work, models) {
  if (work.kind === "compute") {
    return Array.from({ length: work.repeats }, (_, repeat) => ({ model: models[0] ?? new DOMMatrix(), object: 0, part: 0, repeat }));
  }
  const length = work.geometry.partCount;
  return models.flatMap((model, object) => Array.from({ length }, (_, part) => ({ model, object, part, repeat: 0 })));
}

/**
 * @param {Stage} stage
 * @param {Inputs} inputs
 */
function constantsOf(stage, inputs) {
  const constants = { ...stage.constants };
  for (const { id, control, motion } of stage.tuned) {
    const numbers = inputs.tuning.get(control)?.sent ?? (motion && numbersAt(motion, inputs));
    if (numbers) constants[id] = numbers[0];
  }
  return constants;
}

/**
 * Finding a layer writes no colour, and keeps the farthest depth.
 * @param {GPURenderPipelineDescriptor} main
 * @param {GPUProgrammableStage} stage
 * @returns {GPURenderPipelineDescriptor}
 */
function finderFor(main, stage) {
  return {
    ...main,
    fragment: { ...stage, targets: [] },
    depthStencil: { format: "depth32float", depthWriteEnabled: true, depthCompare: "greater-equal" },
    multisample: { count: main.multisample?.count },
  };
}
