import { appZoneOf } from '../forms/texts.ts'
import { Deferred, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { localeOf, translate } from '../pages/wording.ts'

/** One of the kit's own texts in the visitor's language, as a child. */
export function words(text: string): Dynamic {
  return new Dynamic((writer) => translated(text, writer))
}

/** The same, as the value of an attribute. */
export function attributeWords(text: string): Deferred {
  return new Deferred((writer) => translated(text, writer))
}

export function translated(text: string, { rendering }: Writer): string {
  return rendering instanceof PageRendering ? translate(text, rendering.call) : text
}

/** How numbers and dates are written for the visitor. */
export function conventionsOf({ rendering }: Writer): { locale: string; timeZone: string } {
  if (!(rendering instanceof PageRendering)) return { locale: 'en', timeZone: 'UTC' }
  return { locale: localeOf(rendering.call), timeZone: appZoneOf(rendering.call) }
}
