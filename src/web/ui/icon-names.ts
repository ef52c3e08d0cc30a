/** The name of a Lucide icon. In the package, scripts/build-icons.js has made this the union of them all. */
export type IconName = string
