import { createApp, wireType } from 'kingpost'
import mongoose, { Types } from 'mongoose'
import * as blog from './blog.ts'

await mongoose.connect(String(process.env.MONGODB_URL))

export default createApp({
  wireTypes: {
    objectId: wireType(Types.ObjectId, { encode: (id) => id.toHexString(), decode: (hex) => new Types.ObjectId(hex) }),
  },
  api: blog,
})
