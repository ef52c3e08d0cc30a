import { Spread } from '../html/node.ts'
import { checkWholeNumber } from './modifiers.ts'
import { reducedMotionClasses } from './motion.ts'

export type Phase = `${'enter' | 'leave'}${'' | '-start' | '-end'}`

export type PhaseClasses = Partial<Record<Phase, string>>

/** The classes of a transition's six phases. It never changes: each method gives a new one. */
export class Phases extends Spread {
  readonly #classes: PhaseClasses

  constructor(classes: PhaseClasses) {
    // Alpine takes an empty phase for a request for its own transition.
    const nonEmpty = Object.entries(classes).filter(([, names]) => names.trim() !== '')
    const attributes = nonEmpty.map(([phase, names]) => [
      `x-transition:${phase}`,
      phase.includes('-') ? names : `${names} ${reducedMotionClasses}`,
    ])
    super(Object.fromEntries(attributes))
    this.#classes = classes
  }

  /** Milliseconds in and out. One number sets both. */
  duration(enter: number, leave: number = enter): Phases {
    const classes = { ...this.#classes }

    for (const [phase, milliseconds] of [
      ['enter', enter],
      ['leave', leave],
    ] as const) {
      const others = classes[phase]?.replace(/(^|\s)duration-\S+/g, '')
      if (others !== undefined)
        classes[phase] = `${others} duration-${checkWholeNumber(milliseconds, 'duration')}`.trim()
    }
    return new Phases(classes)
  }

  /** Classes for the whole way in: what moves, how long, and the easing. */
  enter(classes: string): Phases {
    return this.#set('enter', classes)
  }

  enterStart(classes: string): Phases {
    return this.#set('enter-start', classes)
  }

  enterEnd(classes: string): Phases {
    return this.#set('enter-end', classes)
  }

  /** Classes for the whole way out. */
  leave(classes: string): Phases {
    return this.#set('leave', classes)
  }

  leaveStart(classes: string): Phases {
    return this.#set('leave-start', classes)
  }

  leaveEnd(classes: string): Phases {
    return this.#set('leave-end', classes)
  }

  #set(phase: Phase, classes: string): Phases {
    return new Phases({ ...this.#classes, [phase]: classes })
  }
}
