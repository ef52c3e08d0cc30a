import { type Document, model, Schema, type Types } from 'mongoose'

const authorSchema = new Schema({
  name: { type: String, required: true },
  bio: String,
  address: { city: String },
})

const commentSchema = new Schema({ body: { type: String, required: true }, postedAt: Date })

const postSchema = new Schema(
  {
    title: { type: String, required: true },
    author: { type: Schema.Types.ObjectId, ref: 'Author', required: true },
    tags: [String],
    comments: [commentSchema],
    links: { type: Map, of: String },
    extra: Schema.Types.Mixed,
  },
  { timestamps: true },
)

export interface IAccount {
  email: string
  password: string
}

const accountSchema = new Schema<IAccount>(
  { email: { type: String, required: true }, password: { type: String, required: true } },
  { toJSON: { transform: (_document, { password: _password, ...rest }) => rest } },
)

// Older versions of Mongoose's guide had the interface extend Document, and many projects still do.
export interface TagDocument extends Document {
  label: string
  shout(): string
}

const tagSchema = new Schema<TagDocument>({ label: { type: String, required: true } })
tagSchema.method('shout', function () {
  return this.label.toUpperCase()
})

interface IPlace {
  names: Types.Map<string>
  photo?: Buffer
}

const placeSchema = new Schema<IPlace>({ names: { type: Map, of: String }, photo: Buffer })

export const Place = model<IPlace>('Place', placeSchema)
export const Route = model('Route', new Schema({ points: [[Number]] }))
export const Tag = model<TagDocument>('Tag', tagSchema)
export const Author = model('Author', authorSchema)
export const Post = model('Post', postSchema)
export const Account = model<IAccount>('Account', accountSchema)
