import { Collapse, reducedMotionProps } from './motion.ts'
import { type PhaseClasses, Phases } from './phases.ts'

type Effect = 'fade' | 'scale' | 'zoom' | 'rotate'

type Preset =
  | Effect
  | `${Effect}${'In' | 'Out'}`
  | `slide${'Up' | 'Down' | 'Left' | 'Right'}`
  | `slideFrom${'Top' | 'Right' | 'Bottom' | 'Left'}`

interface Transitions extends Readonly<Record<Preset, Phases>> {
  /** Expands and collapses the element's height in 200 ms. `.min(pixels)` keeps that much in sight. */
  readonly collapse: Collapse
  /** The presets' timing without an effect, as a base for your own: `transitions.custom.enterStart('blur-sm')`. */
  readonly custom: Phases
}

// Only the hidden state is defined, so the visible state comes from the element's own classes. The opacity is
// `!important` to override those classes.
const faded = 'opacity-0!'
const scaled = `${faded} scale-95`
const zoomed = `${faded} scale-50`
const rotated = `${faded} -rotate-90`

/**
 * Transition presets to spread next to `x.show()`. Their classes are added to the stylesheet for you.
 *
 * | Preset | Effect | Milliseconds in, out |
 * |---|---|---|
 * | `fade` | Fades | 200, 150 |
 * | `scale`, `zoom` | Fades, and grows from 95% or from 50% | 200, 150 |
 * | `rotate` | Fades, and makes a quarter turn | 200, 150 |
 * | `fadeIn`, `scaleIn`, `zoomIn`, `rotateIn` | The same, only on the way in | 200, none |
 * | `fadeOut`, `scaleOut`, `zoomOut`, `rotateOut` | The same, only on the way out | none, 150 |
 * | `slideUp`, `slideDown`, `slideLeft`, `slideRight` | Fades, and moves 1rem in that direction | 200, 150 |
 * | `slideFromTop`, `slideFromRight`, `slideFromBottom`, `slideFromLeft` | Enters from that side | 300, 200 |
 * | `collapse` | Opens by height | 200, 200 |
 *
 * `.duration(enter, leave)` sets the times. Every preset except `collapse` has a method that replaces the classes of
 * each of Alpine's six phases: `enter`, `enterStart`, `enterEnd`, `leave`, `leaveStart` and `leaveEnd`.
 *
 * A slide uses `translate-*` classes. If the element has its own on that axis, put the slide on a wrapper.
 *
 * For a visitor who prefers reduced motion, the presets and `x.transition()` show and hide at once. An `x-transition`
 * or `x-collapse` attribute that you write by hand is left as it is.
 *
 * @example
 * ```tsx
 * import { transitions, x } from 'kingpost/alpine'
 *
 * const sharpen = transitions.custom.enterStart('opacity-0 blur-sm').leaveEnd('opacity-0 blur-sm')
 *
 * export const menu = <nav {...x.show('open')} {...transitions.slideUp.duration(400)} />
 * export const hint = <p {...x.show('open')} {...sharpen} />
 * ```
 */
export const transitions: Transitions = {
  fade: createTwoWay(faded),
  fadeIn: new Phases(createEnterClasses(faded)),
  fadeOut: new Phases(createLeaveClasses(faded)),
  scale: createTwoWay(scaled),
  scaleIn: new Phases(createEnterClasses(scaled)),
  scaleOut: new Phases(createLeaveClasses(scaled)),
  zoom: createTwoWay(zoomed),
  zoomIn: new Phases(createEnterClasses(zoomed)),
  zoomOut: new Phases(createLeaveClasses(zoomed)),
  rotate: createTwoWay(rotated),
  rotateIn: new Phases(createEnterClasses(rotated)),
  rotateOut: new Phases(createLeaveClasses(rotated)),

  slideUp: createTwoWay(`${faded} translate-y-4`),
  slideDown: createTwoWay(`${faded} -translate-y-4`),
  slideLeft: createTwoWay(`${faded} translate-x-4`),
  slideRight: createTwoWay(`${faded} -translate-x-4`),

  slideFromTop: createEdgeSlide('-translate-y-full'),
  slideFromRight: createEdgeSlide('translate-x-full'),
  slideFromBottom: createEdgeSlide('translate-y-full'),
  slideFromLeft: createEdgeSlide('-translate-x-full'),

  collapse: new Collapse({ name: 'x-collapse', value: true, others: reducedMotionProps }).duration(200),
  custom: createTwoWay(''),
}

function createEnterClasses(hidden: string): PhaseClasses {
  return { enter: 'transition ease-out duration-200', 'enter-start': hidden }
}

function createLeaveClasses(hidden: string): PhaseClasses {
  return { leave: 'transition ease-in duration-150', 'leave-end': hidden }
}

function createTwoWay(hidden: string): Phases {
  return new Phases({ ...createEnterClasses(hidden), ...createLeaveClasses(hidden) })
}

function createEdgeSlide(hidden: string): Phases {
  return createTwoWay(hidden).duration(300, 200)
}
