import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Invalid } from '../../contract/codec/invalid.ts'
import { readLocalTime, writeLocalTime } from './times.ts'

const seeded = { seed: 1, numRuns: 300 }
const zones = fc.constantFrom('UTC', 'Europe/Berlin', 'America/St_Johns', 'Australia/Lord_Howe', 'Pacific/Apia')
const dates = fc.date({ min: new Date('1880-01-01'), max: new Date('2100-01-01'), noInvalidDate: true })

test('a time is written as the clocks of its zone show it', () => {
  const property = fc.property(dates, zones, (date, timeZone) => {
    const shown = date.toLocaleString('sv', { timeZone }).replace(' ', 'T')
    expect(writeLocalTime(date, timeZone).slice(0, 16)).toBe(shown.slice(0, 16))
  })
  fc.assert(property, seeded)
})

test('a time is read back as the first instant at which the clocks show it', () => {
  const nearChange = fc.integer({ min: -7200, max: 7200 }).map((s) => new Date(Date.UTC(2026, 9, 25, 1, 0, s)))
  const property = fc.property(fc.oneof(dates, nearChange), zones, (date, zone) => {
    const text = writeLocalTime(date, zone)
    const read = new Date(readLocalTime(text, zone))
    expect(writeLocalTime(read, zone)).toBe(text)
    expect(read.getTime()).toBeLessThanOrEqual(date.getTime())
  })
  fc.assert(property, seeded)
})

test('an hour or a day that the clocks skip is refused', () => {
  expect(readLocalTime('2026-03-29T02:30', 'Europe/Berlin')).toBeInstanceOf(Invalid)
  expect(readLocalTime('2011-12-30T12:00', 'Pacific/Apia')).toBeInstanceOf(Invalid)
})

test.each(['2026-02-30T10:00', '2026-12-25T09:30:00Z', 'tomorrow'])('%s is left for the decoder', (text) => {
  expect(readLocalTime(text, 'Europe/Berlin')).toBe(text)
})
