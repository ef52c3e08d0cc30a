import { Invalid } from './invalid.ts'

const dayLength = 86_400_000

/** The first and the last timestamp that RFC 3339 can write. */
export const minDateTime: number = Date.parse('0000-01-01T00:00:00.000Z')
export const maxDateTime: number = Date.parse('9999-12-31T23:59:59.999Z')

/**
 * The calendar repeats every 400 years, which is called an era here. Days are counted from 1 March of the year -400, so
 * that each leap day is the last day of its year.
 */
const daysInEra = 146_097
const daysBeforeEpoch = 719_468 + daysInEra

/**
 * Returns the text of `toISOString`, in quotes. That method, and even the getters of a Date, make slow calls into V8's
 * runtime. Plain arithmetic and one flat string make a response with many dates a third faster.
 */
export function writeDate(date: Date): string | Invalid {
  const time = date.getTime()
  if (!(time >= minDateTime && time <= maxDateTime)) return new Invalid('must be a valid Date in the years 0 to 9999')

  const days = Math.floor(time / dayLength)
  const era = divide(days + daysBeforeEpoch, daysInEra)
  const dayOfEra = (days + daysBeforeEpoch - era * daysInEra) | 0
  const yearOfEra = divide(
    dayOfEra - divide(dayOfEra, 1460) + divide(dayOfEra, 36_524) - divide(dayOfEra, 146_096),
    365,
  )
  const dayOfYear = dayOfEra - (365 * yearOfEra + divide(yearOfEra, 4) - divide(yearOfEra, 100))
  const monthFromMarch = divide(5 * dayOfYear + 2, 153)

  const day = dayOfYear - divide(153 * monthFromMarch + 2, 5) + 1
  const month = ((monthFromMarch + 2) % 12) + 1
  const year = (era - 1) * 400 + yearOfEra + (month <= 2 ? 1 : 0)
  const milliseconds = (time - days * dayLength) | 0
  const hour = divide(milliseconds, 3_600_000)
  const minute = divide(milliseconds, 60_000) % 60
  const second = divide(milliseconds, 1000) % 60

  // biome-ignore format: a line for each part of "YYYY-MM-DDTHH:MM:SS.mmmZ"
  return String.fromCharCode(
    0x22, getDigitCode(year, 1000), getDigitCode(year, 100), getDigitCode(year, 10), getDigitCode(year, 1),
    0x2d, getDigitCode(month, 10), getDigitCode(month, 1),
    0x2d, getDigitCode(day, 10), getDigitCode(day, 1),
    0x54, getDigitCode(hour, 10), getDigitCode(hour, 1),
    0x3a, getDigitCode(minute, 10), getDigitCode(minute, 1),
    0x3a, getDigitCode(second, 10), getDigitCode(second, 1),
    0x2e, getDigitCode(milliseconds, 100), getDigitCode(milliseconds, 10), getDigitCode(milliseconds, 1),
    0x5a, 0x22,
  )
}

/** Parses text in the exact format of `toISOString`, which must be valid. `Date.parse` takes twice as long. */
export function readIsoDate(text: string): Date {
  const month = readTwoDigits(text, 5)
  const year = readTwoDigits(text, 0) * 100 + readTwoDigits(text, 2) + 400 - (month <= 2 ? 1 : 0)
  const dayOfYear = divide(153 * ((month + 9) % 12) + 2, 5) + readTwoDigits(text, 8) - 1
  const days = year * 365 + divide(year, 4) - divide(year, 100) + divide(year, 400) + dayOfYear - daysBeforeEpoch
  const seconds = (readTwoDigits(text, 11) * 60 + readTwoDigits(text, 14)) * 60 + readTwoDigits(text, 17)

  return new Date(days * dayLength + seconds * 1000 + readTwoDigits(text, 20) * 10 + text.charCodeAt(22) - 0x30)
}

function readTwoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 0x30) * 10 + text.charCodeAt(at + 1) - 0x30
}

/** Divides integers, and drops the remainder. */
function divide(dividend: number, divisor: number): number {
  return (dividend / divisor) | 0
}

/** Returns the character code of the digit in the given decimal place: 1, 10, 100 or 1000. */
function getDigitCode(number: number, place: number): number {
  return 0x30 + (divide(number, place) % 10)
}
