import type { Directive, Props } from '../html/node.ts'
import { Modifiable } from './modifiers.ts'

/** Important, so that they also beat the inline styles of Alpine, which reads them back to know how long to wait. */
export const reducedMotionClasses = 'motion-reduce:duration-0! motion-reduce:delay-0!'

const addReducedMotionClasses: Directive = { '~apply': (element) => element.class(reducedMotionClasses) }

/** A spread `class` would replace the element's own, so the classes are added as it is written. */
export const reducedMotionProps: Props = { '~motion': addReducedMotionClasses }

type Vertical = 'top' | 'bottom'

type Horizontal = 'left' | 'right'

/** Alpine's own transition, which fades and scales unless only one of the two is asked for. */
export class StyleTransition extends Modifiable {
  /** Without it, 150 ms in and 75 ms out. */
  duration(milliseconds: number): this {
    return this.modifyBy('duration', milliseconds)
  }

  delay(milliseconds: number): this {
    return this.modifyBy('delay', milliseconds)
  }

  opacity(): this {
    return this.modify('opacity')
  }

  /** The size when hidden, 95 percent by default. */
  scale(percent = 95): this {
    return this.modifyBy('scale', percent, '')
  }

  /** The point that it grows from. */
  origin(origin: Vertical | Horizontal | 'center' | `${Vertical} ${Horizontal}`): this {
    return this.modify('origin', `origin.${origin.replace(' ', '.')}`)
  }
}

export class Collapse extends Modifiable {
  /** For both ways. */
  duration(milliseconds: number): this {
    return this.modifyBy('duration', milliseconds)
  }

  /** The height that stays in sight when it is closed. */
  min(pixels: number): this {
    return this.modifyBy('min', pixels, 'px')
  }
}
