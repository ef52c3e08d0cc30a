import 'reflect-metadata'
import { DataSource, type DeleteResult, type UpdateResult } from 'typeorm'
import { Photo } from './photo'
import type { SignUp } from './sign-up'
import { User } from './user'

const dataSource = new DataSource({ type: 'sqljs', entities: [User, Photo], synchronize: true })
const ready = dataSource.initialize()

export class UserService {
  private readonly users = dataSource.getRepository(User)
  private readonly photos = dataSource.getRepository(Photo)

  async signUp(input: SignUp): Promise<User> {
    await ready
    const { id } = await this.users.save(this.users.create(input))
    return this.users.findOneBy({ id })
  }

  find(id: number) {
    return this.users.findOneBy({ id })
  }

  findWithPhotos(id: number): Promise<User> {
    return this.users.findOne({ where: { id }, relations: { photos: true } })
  }

  listEmails() {
    return this.users.findAndCount({ select: { id: true, email: true }, order: { id: 'ASC' }, take: 1 })
  }

  addPhoto(userId: number, url: string, tags: string[]) {
    return this.photos.save({ url, tags, user: { id: userId } })
  }

  listPhotos() {
    return this.photos.createQueryBuilder('photo').leftJoinAndSelect('photo.user', 'user').getMany()
  }

  move(id: number, city: string): Promise<UpdateResult> {
    return this.users.update(id, { address: { city } })
  }

  deletePhoto(id: number): Promise<DeleteResult> {
    return this.photos.delete(id)
  }
}
