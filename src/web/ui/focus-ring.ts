/** The ring of a form's controls. The hidden outline shows where forced colours drop shadows. */
export const focusRing =
  'focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50 focus-visible:outline-hidden'
