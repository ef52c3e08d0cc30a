import dayjs from 'dayjs'
import { createApp, group, wireType } from 'kingpost'
import { accounts, validateClass } from './accounts.ts'
import { home, join } from './site.tsx'
import * as values from './values.ts'

export default createApp({
  wireTypes: {
    day: wireType(dayjs().constructor as typeof dayjs.Dayjs, {
      encode: (day) => day.toDate(),
      decode: (date) => dayjs(date),
    }),
  },
  validate: validateClass,
  api: { values, accounts, strict: group(accounts, { unknownFields: 'refuse' }) },
  actions: { join },
  pages: { '/': home },
})
