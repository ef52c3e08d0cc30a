import { BaseEntity, Column, CreateDateColumn, Entity, OneToMany, PrimaryGeneratedColumn } from 'typeorm'
import { Photo } from './photo'

export class Address {
  @Column({ nullable: true })
  city: string
}

@Entity()
export class User extends BaseEntity {
  @PrimaryGeneratedColumn()
  id: number

  @Column()
  email: string

  @Column({ nullable: true })
  bio: string

  @Column()
  isActive: boolean

  @Column({ select: false })
  password: string

  @Column('simple-json', { nullable: true })
  prefs: { theme: string }

  @Column(() => Address)
  address: Address

  @CreateDateColumn()
  createdAt: Date

  @OneToMany(
    () => Photo,
    (photo) => photo.user,
  )
  photos: Photo[]

  @Column({ default: 'internal' })
  private note: string

  describe() {
    return `${this.email} (${this.note})`
  }
}
