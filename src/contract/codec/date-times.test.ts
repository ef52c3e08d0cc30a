import fc from 'fast-check'
import { expect, test } from 'vitest'
import { codecOf, date, object } from '../../../test/support/shapes.ts'
import { Invalid } from './invalid.ts'

const { decode, encode, issues } = codecOf(date)
const dateTimeText = { kind: 'string', formats: ['date-time'] }
const instant = new Date('2026-03-04T09:30:00Z')

const spellings = [
  ['strftime %z', '2026-03-04T10:30:00+0100'],
  ['PostgreSQL', '2026-03-04 09:30:00+00'],
  ['PostgreSQL, in India', '2026-03-04 15:00:00+05:30'],
  ['PostgreSQL, with seconds in the offset', '2026-03-04 09:39:21+00:09:21'],
  ['ISO 8601, basic', '20260304T103000+0100'],
  ['iCalendar', '20260304T093000Z'],
  ['Java, which leaves out zero seconds', '2026-03-04T10:30+01:00'],
  ['Java, zoned', '2026-03-04T10:30+01:00[Europe/Paris]'],
  ['Java, in UTC', '2026-03-04T09:30Z[UTC]'],
  ['Temporal', '2026-03-04T10:30:00+01:00[Europe/Paris][u-ca=iso8601]'],
  ['a zone by its name alone', '2026-03-04T10:30:00[Europe/Paris]'],
  ['SQL, with a named zone', '2026-03-04 04:30:00 America/New_York'],
  ['GNU date -Ins', '2026-03-04T10:30:00,000000000+01:00'],
  ['Ruby', '2026-03-04 10:30:00 +0100'],
  ['Ruby, in UTC', '2026-03-04 09:30:00 UTC'],
  ['Go', '2026-03-04 10:30:00 +0100 CET m=+0.000012'],
  ['.NET, round trip', '2026-03-04T04:30:00.0000000-05:00'],
  ['.NET, "u"', '2026-03-04 09:30:00Z'],
  ['WCF', '/Date(1772616600000+0100)/'],
  ['HTTP', 'Wed, 04 Mar 2026 09:30:00 GMT'],
  ['RFC 2822', '4 Mar 2026 10:30 +0100'],
  ['RFC 2822, with an old zone', 'Wed, 04 Mar 2026 04:30:00 EST'],
  ['JavaScript', 'Wed Mar 04 2026 10:30:00 GMT+0100 (Central European Standard Time)'],
  ['the date command', 'Wed Mar  4 09:30:00 UTC 2026'],
  ['Git', 'Wed Mar 4 10:30:00 2026 +0100'],
  ["Java's Date", 'Wed Mar 04 10:30:00 CET 2026'],
  ['Java, long', 'March 4, 2026 at 6:30:00\u202fPM JST'],
  ["PostgreSQL's own style", 'Wed 04 Mar 10:30:00 2026 CET'],
  ["PostgreSQL's German style", '04.03.2026 10:30:00 CET'],
  ['Rails', 'Wed, 04 Mar 2026 10:30:00.000000000 CET +01:00'],
  ["PHP's DATE_COOKIE", 'Wednesday, 04-Mar-2026 09:30:00 UTC'],
  ["Python's %Z", '2026-03-04 04:30:00 EST'],
  ['.NET, with a 12-hour clock', '2026-3-4 12:30:00 AM -09:00'],
  ['the date command, with a 12-hour clock', 'Wed Mar  4 09:30:00 AM UTC 2026'],
  ['Noda Time', '2026-03-04T04:30:00 America/New_York (-05)'],
  ['an access log', '04/Mar/2026:10:30:00 +0100'],
  ['lower case', '2026-03-04t09:30:00z'],
  ['the end of a day', '2026-03-03T24:00:00-09:30'],
]

test.each(spellings)('%s is read: %s', (_, text) => {
  expect(decode(text)).toEqual(instant)
})

test.each(spellings.filter(([sender]) => !/^(Go|WCF)$/.test(sender)))(
  '%s is read from a URL in which nobody escaped the plus sign',
  (_, text) => {
    const query = new URLSearchParams(`at=${text}`)
    expect(codecOf(object({ at: date })).readText(query)).toEqual({ value: { at: instant } })
  },
)

test('a leap second stays in its day', () => {
  expect(decode('2016-12-31T23:59:60Z')).toEqual(new Date('2016-12-31T23:59:59.999Z'))
  expect(decode('2017-01-01T00:59:60+01:00')).toEqual(new Date('2016-12-31T23:59:59.999Z'))
})

test.each([
  ['2026-03-04T10:30:00', 'has no time zone'],
  ['Wed Mar  4 10:30:00 2026', 'has no time zone'],
  ['2026-03-04', 'is only a date'],
  ['2026-02-30T10:30:00Z', 'a day that does not exist'],
  ['2100-02-29T10:30:00Z', 'a day that does not exist'],
  ['2026-13-01T10:30:00Z', 'a day that does not exist'],
  ['Thu, 04 Mar 2026 09:30:00 GMT', 'wrong weekday'],
  ['2026-03-04T24:00:01Z', 'a time of day that does not exist'],
  ['2026-03-04T10:30:60Z', '60th second'],
  ['2026-03-04T10:30:00+24:00', 'offset from UTC that does not exist'],
  ['2026-03-04 10:30:00 IST', 'several meanings'],
  ['Wed, 04 Mar 2026 10:30:00 CST', 'several meanings'],
  ['2026-03-04T10:30:00[Mars/Olympus]', 'unknown'],
  ['2026-03-29T02:30:00[Europe/Paris]', 'clocks skip'],
  ['2026-10-25T02:30:00[Europe/Paris]', 'comes twice'],
  ['9999-12-31T23:59:59.9999999-05:00', 'out of range'],
  ['0000-01-01T00:00:00+01:00', 'out of range'],
  ['+010000-01-01T00:00:00.000Z', 'out of range'],
  ['+999999-01-01T00:00:00[Europe/Paris]', 'out of range'],
  ['2026-03-04T10.5Z', 'must be a date and time'],
  ['3/4/2026 10:30:00 AM +01:00', 'the day or the month'],
  ['1772616600', 'seconds or milliseconds'],
  ['Wednesday, 04-Mar-26 09:30:00 GMT', 'no century'],
  ['0044-03-15 10:00:00+00 BC', 'out of range'],
  ['infinity', 'out of range'],
  ['2026-03-04 13:30:00 PM +01:00', 'a time of day that does not exist'],
  ['2026-03-04 10:30:00 +0100 PM', 'unknown'],
])('%s is refused: %s', (text, cause) => {
  expect(issues(text)[0].message).toContain(cause)
})

test('RFC 3339 text means what it does to the engine, and what is accepted can be sent back', () => {
  const wall = fc.date({ min: new Date('0000-01-01T00:00Z'), max: new Date('9999-12-31T23:59Z'), noInvalidDate: true })
  const offset = fc.constantFrom('+00:00', '-05:00', '+05:45', '+23:59', '-23:59')

  fc.assert(
    fc.property(wall, offset, (time, zone) => {
      const text = time.toISOString().replace('Z', zone)
      const expected = new Date(text)
      if (encode(expected) instanceof Invalid) expect(issues(text)[0].message).toContain('out of range')
      else expect(decode(text)).toEqual(expected)
    }),
    { seed: 4, numRuns: 500 },
  )
})

test('a date-time string stays RFC 3339, and its refusals name their cause', () => {
  const codec = codecOf(dateTimeText)
  expect(codec.issues('2026-03-04T10:30:00+0100')[0].message).toContain('RFC 3339')
  expect(codec.issues('2026-03-04T10:30:00')[0].message).toContain('has no time zone')
  expect(codecOf(object({ at: dateTimeText })).readText(new URLSearchParams('at=2026-03-04T10:30:00+01:00'))).toEqual({
    value: { at: '2026-03-04T10:30:00+01:00' },
  })
})
