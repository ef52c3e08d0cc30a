import { Invalid } from './invalid.ts'

const dayLength = 86_400_000

/** The range that RFC 3339 can write. */
export const earliest: number = Date.parse('0000-01-01T00:00:00.000Z')
export const latest: number = Date.parse('9999-12-31T23:59:59.999Z')

/** The calendar repeats every 400 years. Counting from 1 March of the year -400 puts each leap day last in its year. */
const daysInEra = 146_097
const daysBeforeEpoch = 719_468 + daysInEra

/**
 * The text of `toISOString`, quoted. That method, and even the getters, call into the engine's runtime;
 * arithmetic and one flat string make a reply full of dates a third faster.
 */
export function writeDate(date: Date): string | Invalid {
  const time = date.getTime()
  if (!(time >= earliest && time <= latest)) return new Invalid('must be a valid Date in the years 0 to 9999')

  const days = Math.floor(time / dayLength)
  const era = whole(days + daysBeforeEpoch, daysInEra)
  const dayOfEra = (days + daysBeforeEpoch - era * daysInEra) | 0
  const yearOfEra = whole(dayOfEra - whole(dayOfEra, 1460) + whole(dayOfEra, 36_524) - whole(dayOfEra, 146_096), 365)
  const dayOfYear = dayOfEra - (365 * yearOfEra + whole(yearOfEra, 4) - whole(yearOfEra, 100))
  const monthFromMarch = whole(5 * dayOfYear + 2, 153)

  const day = dayOfYear - whole(153 * monthFromMarch + 2, 5) + 1
  const month = ((monthFromMarch + 2) % 12) + 1
  const year = (era - 1) * 400 + yearOfEra + (month <= 2 ? 1 : 0)
  const milliseconds = (time - days * dayLength) | 0
  const hour = whole(milliseconds, 3_600_000)
  const minute = whole(milliseconds, 60_000) % 60
  const second = whole(milliseconds, 1000) % 60

  // biome-ignore format: a line for each part of "YYYY-MM-DDTHH:MM:SS.mmmZ"
  return String.fromCharCode(
    0x22, digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1),
    0x2d, digit(month, 10), digit(month, 1),
    0x2d, digit(day, 10), digit(day, 1),
    0x54, digit(hour, 10), digit(hour, 1),
    0x3a, digit(minute, 10), digit(minute, 1),
    0x3a, digit(second, 10), digit(second, 1),
    0x2e, digit(milliseconds, 100), digit(milliseconds, 10), digit(milliseconds, 1),
    0x5a, 0x22,
  )
}

/** The date in a valid text of the form of `toISOString`. The engine's parser takes twice as long. */
export function readIsoDate(text: string): Date {
  const month = twoDigits(text, 5)
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2) + 400 - (month <= 2 ? 1 : 0)
  const dayOfYear = whole(153 * ((month + 9) % 12) + 2, 5) + twoDigits(text, 8) - 1
  const days = year * 365 + whole(year, 4) - whole(year, 100) + whole(year, 400) + dayOfYear - daysBeforeEpoch
  const seconds = (twoDigits(text, 11) * 60 + twoDigits(text, 14)) * 60 + twoDigits(text, 17)

  return new Date(days * dayLength + seconds * 1000 + twoDigits(text, 20) * 10 + text.charCodeAt(22) - 0x30)
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 0x30) * 10 + text.charCodeAt(at + 1) - 0x30
}

function whole(dividend: number, divisor: number): number {
  return (dividend / divisor) | 0
}

function digit(number: number, place: number): number {
  return 0x30 + (whole(number, place) % 10)
}
