/** What stands for a figure that nobody has measured. */
export const unknown = '–'

const brief = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 })
const clock = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' })

export function amount(value: number | undefined): string {
  return value === undefined ? unknown : brief.format(value)
}

export function duration(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return unknown
  return milliseconds >= 1000 ? `${brief.format(milliseconds / 1000)} s` : `${brief.format(milliseconds)} ms`
}

/** It rounds down, so that 100% means that nothing failed. */
export function percentage(value: number | undefined): string {
  return value === undefined ? unknown : `${Math.floor(value * 10) / 10}%`
}

export function megabytes(bytes: number | undefined): string {
  return bytes === undefined ? unknown : `${Math.round(bytes / 1e6)} MB`
}

export function timeOfDay(time: Date): string {
  return clock.format(time)
}
