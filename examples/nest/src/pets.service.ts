import { Injectable, NotFoundException } from "@nestjs/common";
import type { NewPet, Pet, PetQuery } from "./schemas.js";

@Injectable()
export class PetsService {
  /** `vetNotes` is not in the `Pet` schema, so the serializer never sends it. */
  private readonly pets: (Pet & { vetNotes: string })[] = [];

  list({ tag, limit }: PetQuery): Pet[] {
    return this.pets.filter(({ tags }) => tag === undefined || tags.includes(tag)).slice(0, limit);
  }

  find(id: number): Pet {
    const pet = this.pets[id - 1];
    if (!pet) throw new NotFoundException("No such pet");
    return pet;
  }

  add(pet: NewPet): Pet {
    const added = { ...pet, id: this.pets.length + 1, createdAt: new Date(), vetNotes: "Not seen yet" };
    this.pets.push(added);
    return added;
  }
}
