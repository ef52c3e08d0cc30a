import { appZoneOf } from '../forms/texts.ts'
import { Deferred, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { localeOf, translate } from '../pages/wording.ts'

/** One of the kit's own texts in the visitor's language, as a child. */
export function translateChild(text: string): Dynamic {
  return new Dynamic((writer) => translateText(text, writer))
}

/** The same, as the value of an attribute. */
export function translateAttribute(text: string): Deferred {
  return new Deferred((writer) => translateText(text, writer))
}

export function translateText(text: string, { rendering }: Writer): string {
  return rendering instanceof PageRendering ? translate(text, rendering.call) : text
}

/** How numbers and dates are written for the visitor. */
export function getLocaleSettings({ rendering }: Writer): { locale: string; timeZone: string } {
  if (!(rendering instanceof PageRendering)) return { locale: 'en', timeZone: 'UTC' }
  return { locale: localeOf(rendering.call), timeZone: appZoneOf(rendering.call) }
}
