import type { Suggest } from '../html/attribute-types.ts'
import { type Expression, Paced } from './modifiers.ts'

export type EventName = Suggest<
  | KeyEvent
  | PointerEvent
  | 'blur'
  | 'change'
  | 'close'
  | 'focus'
  | 'focusin'
  | 'focusout'
  | 'input'
  | 'resize'
  | 'scroll'
  | 'submit'
  | 'toggle'
>

export type KeyEvent = 'keydown' | 'keyup'

/** The mouse events for which Alpine supports modifier keys such as Ctrl. */
export type PointerEvent = `${'' | 'dbl' | 'aux'}click` | 'contextmenu' | `mouse${MouseAction}`

type MouseAction = 'down' | 'up' | 'enter' | 'leave' | 'move' | 'over' | 'out'

type Key = Suggest<
  'enter' | 'escape' | 'space' | 'tab' | 'backspace' | 'delete' | 'up' | 'down' | 'left' | 'right' | 'home' | 'end'
>

const keyNames = new Map([
  [' ', 'space'],
  ['/', 'slash'],
  ['.', 'period'],
  [',', 'comma'],
  ['=', 'equal'],
  ['-', 'minus'],
  ['_', 'underscore'],
])

export function createListener(event: string, handler: Expression | true = true): KeyListener {
  return new KeyListener({ ...encodeName('x-on', event), value: handler })
}

/**
 * Encodes an event or attribute name for a directive. HTML lower-cases attribute names, and Alpine reads a dot as the
 * start of a modifier. So capitals and dots become hyphens, and the `camel` or `dot` modifier restores them.
 */
export function encodeName(directive: string, name: string): { name: string; modifiers: Record<string, string> } {
  const modifier = findNameModifier(name)
  const allowedPattern = { camel: /^[\w:]+$/, dot: /^[\w:.]+$/, none: /^[\w:-]+$/ }[modifier ?? 'none']
  if (!allowedPattern.test(name)) {
    throw new TypeError(
      `${directive} cannot use the name ${JSON.stringify(name)}. Use letters and digits, and do not mix capitals, dots and hyphens.`,
    )
  }

  const hyphenated = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replaceAll('.', '-')
  return { name: `${directive}:${hyphenated}`, modifiers: modifier ? { [modifier]: modifier } : {} }
}

function findNameModifier(name: string): 'camel' | 'dot' | undefined {
  if (/[A-Z]/.test(name)) return 'camel'
  return name.includes('.') ? 'dot' : undefined
}

export class Listener extends Paced {
  /** Calls `preventDefault()`. */
  prevent(): this {
    return this.modify('prevent')
  }

  /** Calls `stopPropagation()`. */
  stop(): this {
    return this.modify('stop')
  }

  /** Ignores events that bubble up from descendants. */
  self(): this {
    return this.modify('self')
  }

  /** Handles only the first event. */
  once(): this {
    return this.modify('once')
  }

  /** Listens in the capture phase. */
  capture(): this {
    return this.modify('capture')
  }

  /** Makes the listener passive. Pass `false` to be able to prevent a touch or wheel event on the window. */
  passive(isPassive = true): this {
    return this.modify('passive', isPassive ? 'passive' : 'passive.false')
  }

  /** Listens on `window`, and not on this element. */
  window(): this {
    return this.modify('target', 'window')
  }

  /** Listens on `document`, and not on this element. */
  document(): this {
    return this.modify('target', 'document')
  }

  /** Listens for events outside this element, while the element is visible. */
  outside(): this {
    return this.modify('target', 'outside')
  }
}

export class PointerListener extends Listener {
  /** Requires the Control key. */
  ctrl(): this {
    return this.modify('ctrl')
  }

  /** Requires the Shift key. */
  shift(): this {
    return this.modify('shift')
  }

  /** Requires the Alt or Option key. */
  alt(): this {
    return this.modify('alt')
  }

  /** Requires the Command or Windows key. */
  meta(): this {
    return this.modify('meta')
  }
}

export class KeyListener extends PointerListener {
  /** Handles only one key: a name such as `'escape'`, or a `KeyboardEvent.key` such as `'PageDown'` or `'k'`. */
  key(key: Key): this {
    const name = keyNames.get(key) ?? key.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase()
    if (!/^[a-z\d-]+$/.test(name)) {
      throw new TypeError(`Alpine has no name for the key ${JSON.stringify(key)}. Test $event.key in the handler.`)
    }
    return this.modify('key', name)
  }
}
