import { Spread } from '../html/node.ts'
import { checkWholeNumber } from './modifiers.ts'
import { reducedMotionClasses } from './motion.ts'

export type Phase = `${'enter' | 'leave'}${'' | '-start' | '-end'}`

export type PhaseClasses = Partial<Record<Phase, string>>

/** The classes of a transition's six phases. It is immutable: each method returns a new transition. */
export class Phases extends Spread {
  readonly #classes: PhaseClasses

  constructor(classes: PhaseClasses) {
    // An empty phase is omitted, because Alpine would apply its default transition instead.
    const nonEmpty = Object.entries(classes).filter(([, names]) => names.trim() !== '')
    const attributes = nonEmpty.map(([phase, names]) => [
      `x-transition:${phase}`,
      phase.includes('-') ? names : `${names} ${reducedMotionClasses}`,
    ])
    super(Object.fromEntries(attributes))
    this.#classes = classes
  }

  /** Sets the enter and leave durations in milliseconds. One argument sets both. */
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

  /** Sets the classes for the whole enter phase: the animated properties, the duration and the easing. */
  enter(classes: string): Phases {
    return this.#set('enter', classes)
  }

  /** Sets the classes that apply before the first frame of entering. */
  enterStart(classes: string): Phases {
    return this.#set('enter-start', classes)
  }

  /** Sets the classes that apply from the first frame of entering to the last. */
  enterEnd(classes: string): Phases {
    return this.#set('enter-end', classes)
  }

  /** Sets the classes for the whole leave phase. */
  leave(classes: string): Phases {
    return this.#set('leave', classes)
  }

  /** Sets the classes that apply before the first frame of leaving. */
  leaveStart(classes: string): Phases {
    return this.#set('leave-start', classes)
  }

  /** Sets the classes that apply from the first frame of leaving to the last. */
  leaveEnd(classes: string): Phases {
    return this.#set('leave-end', classes)
  }

  #set(phase: Phase, classes: string): Phases {
    return new Phases({ ...this.#classes, [phase]: classes })
  }
}
