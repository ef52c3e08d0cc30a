import type { Directive, Props } from '../html/node.ts'
import { Modifiable } from './modifiers.ts'

/**
 * Turns a transition off for users who prefer reduced motion. The classes are `!important` so that they override
 * Alpine's inline styles. Alpine reads the computed duration to know how long to wait.
 */
export const reducedMotionClasses = 'motion-reduce:duration-0! motion-reduce:delay-0!'

const addReducedMotionClasses: Directive = { '~apply': (element) => element.class(reducedMotionClasses) }

/** A spread `class` would replace the element's own classes, so a directive adds these classes during rendering. */
export const reducedMotionProps: Props = { '~motion': addReducedMotionClasses }

type Vertical = 'top' | 'bottom'

type Horizontal = 'left' | 'right'

/** Alpine's default transition. It fades and scales, unless only `opacity()` or only `scale()` is called. */
export class StyleTransition extends Modifiable {
  /** Sets the duration. Default: 150 ms to enter and 75 ms to leave. */
  duration(milliseconds: number): this {
    return this.modifyBy('duration', milliseconds)
  }

  /** Waits before the transition starts. Default: no delay. */
  delay(milliseconds: number): this {
    return this.modifyBy('delay', milliseconds)
  }

  /** Fades the element. Without `scale()`, it only fades. */
  opacity(): this {
    return this.modify('opacity')
  }

  /** Sets the size of the hidden element, 95 percent by default. */
  scale(percent = 95): this {
    return this.modifyBy('scale', percent, '')
  }

  /** Sets the point from which the element scales. */
  origin(origin: Vertical | Horizontal | 'center' | `${Vertical} ${Horizontal}`): this {
    return this.modify('origin', `origin.${origin.replace(' ', '.')}`)
  }
}

export class Collapse extends Modifiable {
  /** Sets the duration of both opening and closing. */
  duration(milliseconds: number): this {
    return this.modifyBy('duration', milliseconds)
  }

  /** Sets the height that stays visible while the element is closed. */
  min(pixels: number): this {
    return this.modifyBy('min', pixels, 'px')
  }
}
