import { getLocale, translate } from '../../server/core/call/i18n.ts'
import { getAppTimeZone } from '../forms/control-values.ts'
import { type Child, Deferred, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'

/** Returns a child that renders one of the UI kit's built-in texts in the visitor's language. */
export function translateChild(text: string): Dynamic {
  return new Dynamic((writer) => translateText(text, writer))
}

/** Like `translateChild`, but returns an attribute value. */
export function translateAttribute(text: string): Deferred {
  return new Deferred((writer) => translateText(text, writer))
}

export function translateText(text: string, { rendering }: Writer): string {
  return rendering instanceof PageRendering ? translate(text, rendering.call) : text
}

/** Returns the locale and time zone for formatting numbers and dates. */
export function getLocaleSettings({ rendering }: Writer): { locale: string; timeZone: string } {
  if (!(rendering instanceof PageRendering)) return { locale: 'en', timeZone: 'UTC' }
  return { locale: getLocale(rendering.call), timeZone: getAppTimeZone(rendering.call) }
}

/** Translates a text that the app gave to a control. Markup is rendered as it is. */
export function translateIfText(child: Child): Child {
  return typeof child === 'string' && child !== '' ? translateChild(child) : child
}
