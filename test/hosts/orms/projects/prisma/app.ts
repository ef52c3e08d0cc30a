import { createApp, wireType } from 'kingpost'
import { Prisma } from './generated/client.ts'
import * as shop from './shop.ts'

export default createApp({
  wireTypes: {
    decimal: wireType(Prisma.Decimal, {
      encode: (value) => value.toString(),
      decode: (text) => new Prisma.Decimal(text),
    }),
  },
  api: shop,
})
