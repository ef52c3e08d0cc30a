import type { HydratedDocument, Types } from 'mongoose'
import { Account, Author, type IAccount, Place, Post, Route, Tag, type TagDocument } from './models.ts'

interface NewPost {
  title: string
  author: Types.ObjectId
  tags?: string[]
  links?: Record<string, string>
  extra?: unknown
}

export function createAuthor(author: { name: string; bio?: string | null; address?: { city: string } }) {
  return Author.create(author)
}

export async function findAuthor(id: Types.ObjectId) {
  return await Author.findById(id)
}

export function listAuthors() {
  return Author.find().sort('name')
}

export function listNames() {
  return Author.find().select('name').sort('name').exec()
}

export function createPost(post: NewPost) {
  return new Post(post).save()
}

export function findLeanPost(id: Types.ObjectId) {
  return Post.findById(id).lean()
}

export function findPostWithAuthor(id: Types.ObjectId) {
  return Post.findById(id).populate<{ author: InstanceType<typeof Author> }>('author').orFail()
}

export async function addComment(id: Types.ObjectId, body: string, postedAt: Date) {
  const post = await Post.findById(id).orFail()
  post.comments.push({ body, postedAt })
  await post.save()
  return post.comments
}

export async function getFirstComment(id: Types.ObjectId) {
  const post = await Post.findById(id).orFail()
  return post.comments[0]
}

export async function getPostObject(id: Types.ObjectId) {
  return (await Post.findById(id).orFail()).toObject()
}

export function renameAuthor(id: Types.ObjectId, name: string) {
  return Author.updateOne({ _id: id }, { name })
}

export function deletePost(id: Types.ObjectId) {
  return Post.deleteOne({ _id: id })
}

export function createAccount(account: IAccount): Promise<HydratedDocument<IAccount>> {
  return Account.create(account)
}

export function createTag(label: string): Promise<TagDocument> {
  return Tag.create({ label })
}

export function listLeanBios() {
  return Author.find().select('bio').lean()
}

export async function createPlace(names: Types.Map<string>, photo: Buffer) {
  const document = await Place.create({ names, photo })
  return { document, names: document.names, lean: await Place.findById(document._id).lean() }
}

export function createRoute(points: number[][]) {
  return new Route({ points }).save()
}

export function formatId(id: Readonly<Types.ObjectId>) {
  return id.toHexString()
}
