"use strict";

// Runs a graph of ONNX's operators. It knows nothing of the model: the graph is the one that the ONNX export is made from.
// A tensor has six axes, the last running fastest, and its Booleans are 1 and 0. Shapes never change, so each step is planned once.
const compileGraph = (() => {
  const rank = 6;
  const product = lengths => lengths.reduce((count, length) => count * length, 1);
  const padded = shape => [...Array(rank - shape.length).fill(1), ...shape];
  const withLength = (shape, axis, length) => shape.map((old, other) => (other === axis ? length : old));

  // An axis of length 1 has no stride, so it broadcasts.
  const stridesOf = shape => shape.map((length, axis) => (length === 1 ? 0 : product(shape.slice(axis + 1))));

  // For each element of a shape in turn, its place in a tensor with these strides. Along one axis, the indices may be chosen.
  const knownPlaces = new Map();
  function placesOf(shape, strides, chosenAxis, chosen) {
    const key = [shape, strides, chosenAxis, chosen].join(";");
    if (!knownPlaces.has(key)) {
      const steps = shape.map((length, axis) => Array.from({ length }, (_, index) => strides[axis] * (axis === chosenAxis ? chosen[index] : index)));
      knownPlaces.set(key, Int32Array.from(steps.reduce((places, offsets) => places.flatMap(place => offsets.map(offset => place + offset)))));
    }
    return knownPlaces.get(key);
  }

  // Each operator takes its inputs' plans and its setting. Its own plan is a shape, and a function from the inputs' values to its own.
  const elementwise = operation => inputs => {
    const shape = inputs[0].shape.map((_, axis) => Math.max(...inputs.map(input => input.shape[axis])));
    const [inA, inB = inA, inC = inA] = inputs.map(input => placesOf(shape, stridesOf(input.shape)));
    function run(a, b = a, c = a) {
      const values = Array(inA.length);
      for (let i = 0; i < values.length; i++) {
        values[i] = +operation(a[inA[i]], b[inB[i]], c[inC[i]]);
      }
      return values;
    }
    return { shape, run };
  };

  const reduction = (operation, start) => ([input], [axis]) => {
    const shape = withLength(input.shape, axis, 1);
    const places = placesOf(input.shape, stridesOf(shape));
    function run(source) {
      const values = Array(product(shape)).fill(start);
      places.forEach((place, i) => (values[place] = operation(values[place], source[i])));
      return values;
    }
    return { shape, run };
  };

  function picking(shape, places) {
    const list = [...places];
    return { shape, run: source => list.map(place => source[place]) };
  }

  function concatenation(inputs, axis) {
    let length = 0;
    const indices = inputs.map(input => Array.from({ length: input.shape[axis] }, () => length++));
    const shape = withLength(inputs[0].shape, axis, length);
    const places = inputs.map((input, k) => placesOf(input.shape, stridesOf(shape), axis, indices[k]));
    function run(...sources) {
      const values = Array(product(shape));
      sources.forEach((source, k) => places[k].forEach((place, i) => (values[place] = source[i])));
      return values;
    }
    return { shape, run };
  }

  const operators = {
    Add: elementwise((a, b) => a + b),
    Sub: elementwise((a, b) => a - b),
    Mul: elementwise((a, b) => a * b),
    Div: elementwise((a, b) => a / b),
    Pow: elementwise((a, b) => a ** b),
    Min: elementwise((a, b) => Math.min(a, b)),
    Max: elementwise((a, b) => Math.max(a, b)),
    Neg: elementwise(a => -a),
    Abs: elementwise(Math.abs),
    Exp: elementwise(Math.exp),
    Log: elementwise(Math.log),
    Sqrt: elementwise(Math.sqrt),
    Less: elementwise((a, b) => a < b),
    Greater: elementwise((a, b) => a > b),
    Equal: elementwise((a, b) => a === b),
    IsNaN: elementwise(Number.isNaN),
    And: elementwise((a, b) => a && b),
    Or: elementwise((a, b) => a || b),
    Not: elementwise(a => !a),
    Where: elementwise((test, a, b) => (test ? a : b)),
    Cast: elementwise(a => a),
    ReduceSum: reduction((a, b) => a + b, 0),
    ReduceMin: reduction(Math.min, Infinity),
    ReduceMax: reduction(Math.max, -Infinity),
    Concat: concatenation,
    Gather([input, indices], axis) {
      const shape = withLength(input.shape, axis, indices.run().length);
      return picking(shape, placesOf(shape, stridesOf(input.shape), axis, indices.run()));
    },
    Transpose([input], order) {
      const shape = order.map(axis => input.shape[axis]);
      return picking(shape, placesOf(shape, order.map(axis => stridesOf(input.shape)[axis])));
    },
    Constant: (_, { shape, values }, numbers = values.map(Number)) => ({ shape: padded(shape), run: () => numbers }),
  };

  // Takes the inputs' shapes by name, and gives a function from their values to the outputs'.
  return (graph, inputShapes) => {
    let given;
    const plans = [];
    const lastUses = [];
    graph.steps.forEach(([operation, inputs, setting], step) => {
      plans.push(operation === "Input"
        ? { shape: padded(inputShapes[setting]), run: () => given[setting] }
        : operators[operation](inputs.map(input => plans[input]), setting));
      inputs.forEach(input => (lastUses[input] = step));
    });
    Object.values(graph.outputs).forEach(output => (lastUses[output] = Infinity));

    return values => {
      given = values;
      const results = [];
      graph.steps.forEach(([, inputs], step) => {
        results.push(plans[step].run(...inputs.map(input => results[input])));

        // A wide model's matrices would fill a phone's memory if all were kept.
        inputs.forEach(input => (results[input] = lastUses[input] === step ? null : results[input]));
      });
      return Object.fromEntries(Object.entries(graph.outputs).map(([name, step]) => [name, results[step]]));
    };
  };
})();
