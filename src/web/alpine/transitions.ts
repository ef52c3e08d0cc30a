import { Collapse, keepStill } from './motion.ts'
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
  fade: bothWays(faded),
  fadeIn: new Phases(entering(faded)),
  fadeOut: new Phases(leaving(faded)),
  scale: bothWays(scaled),
  scaleIn: new Phases(entering(scaled)),
  scaleOut: new Phases(leaving(scaled)),
  zoom: bothWays(zoomed),
  zoomIn: new Phases(entering(zoomed)),
  zoomOut: new Phases(leaving(zoomed)),
  rotate: bothWays(rotated),
  rotateIn: new Phases(entering(rotated)),
  rotateOut: new Phases(leaving(rotated)),

  slideUp: bothWays(`${faded} translate-y-4`),
  slideDown: bothWays(`${faded} -translate-y-4`),
  slideLeft: bothWays(`${faded} translate-x-4`),
  slideRight: bothWays(`${faded} -translate-x-4`),

  slideFromTop: fromEdge('-translate-y-full'),
  slideFromRight: fromEdge('translate-x-full'),
  slideFromBottom: fromEdge('translate-y-full'),
  slideFromLeft: fromEdge('-translate-x-full'),

  collapse: new Collapse({ name: 'x-collapse', value: true, others: keepStill }).duration(200),
  custom: bothWays(''),
}

function entering(hidden: string): PhaseClasses {
  return { enter: 'transition ease-out duration-200', 'enter-start': hidden }
}

function leaving(hidden: string): PhaseClasses {
  return { leave: 'transition ease-in duration-150', 'leave-end': hidden }
}

function bothWays(hidden: string): Phases {
  return new Phases({ ...entering(hidden), ...leaving(hidden) })
}

function fromEdge(hidden: string): Phases {
  return bothWays(hidden).duration(300, 200)
}
