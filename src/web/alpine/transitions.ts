import { Collapse, reducedMotionProps } from './motion.ts'
import { type PhaseClasses, Phases } from './phases.ts'

type Effect = 'fade' | 'scale' | 'zoom' | 'rotate'

type Preset =
  | Effect
  | `${Effect}${'In' | 'Out'}`
  | `slide${'Up' | 'Down' | 'Left' | 'Right'}`
  | `slideFrom${'Top' | 'Right' | 'Bottom' | 'Left'}`

interface Transitions extends Readonly<Record<Preset, Phases>> {
  /** Opens and closes by height, in 200 ms. */
  readonly collapse: Collapse
  /** The timing of the presets with no effect, to build on: `transitions.custom.enterStart('blur-sm')`. */
  readonly custom: Phases
}

// Only the hidden state is given, so the element settles at whatever its own classes say. This one must beat them.
const faded = 'opacity-0!'
const scaled = `${faded} scale-95`
const zoomed = `${faded} scale-50`
const rotated = `${faded} -rotate-90`

/**
 * Transitions to spread beside `x.show()`. They take 200 ms in and 150 ms out, or 300 and 200 from an edge.
 * A name that ends in `In` or `Out` moves only that way.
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
