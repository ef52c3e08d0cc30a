/**
 * The same focus ring as on form controls. Forced-colours mode removes shadows, and shows the hidden outline instead.
 */
export const focusRing =
  'focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50 focus-visible:outline-hidden'
