/**
 * The name of a Lucide icon. In the built package, scripts/build-icons.js replaces `string` with a union of all names.
 */
export type IconName = string
