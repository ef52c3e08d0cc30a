import { Collapse, reducedMotionProps } from './motion.ts'
import { type PhaseClasses, Phases } from './phases.ts'

type Effect = 'fade' | 'scale' | 'zoom' | 'rotate'

type Preset =
  | Effect
  | `${Effect}${'In' | 'Out'}`
  | `slide${'Up' | 'Down' | 'Left' | 'Right'}`
  | `slideFrom${'Top' | 'Right' | 'Bottom' | 'Left'}`

interface Transitions extends Readonly<Record<Preset, Phases>> {
  /** Expands and collapses the element's height in 200 ms. */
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
 * Transition presets to spread next to `x.show()`. They take 200 ms to enter and 150 ms to leave. The `slideFrom*`
 * presets take 300 ms and 200 ms. A preset whose name ends in `In` or `Out` animates only that direction.
 *
 * @example <div {...x.show('open')} {...transitions.slideUp.duration(400)} />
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
