// The ways of playing that several views share: see `play` in shell/markup.js.

// A field oscillates. The view's own field `phase` is its place in the cycle.
export const oscillation = {
  ambient: true,
  tick: ({ phase }, _, { seconds }) => ({ phase: (phase + 2.2 * seconds) % (2 * Math.PI) }),
};

// An angle goes back and forth between ±90°. The view's own field `way` is 1 or −1.
export const backAndForth = (key) => ({
  pace: 0.035,
  tick: ({ [key]: angle, way }) =>
    Math.abs(angle + way) > 90 ? { way: -way } : { [key]: angle + way },
});
