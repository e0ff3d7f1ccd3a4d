import { Body, Controller, Get, Param, Post, Query, SerializeOptions } from "@nestjs/common";
import { ApiCreatedResponse, ApiNotFoundResponse, ApiOkResponse } from "@nestjs/swagger";
import { PetsService } from "./pets.service.js";
import { NewPet, Pet, PetId, PetQuery } from "./schemas.js";

@Controller("pets")
@SerializeOptions({ schema: Pet })
export class PetsController {
  constructor(private readonly pets: PetsService) {}

  @Get()
  @ApiOkResponse({ standardSchema: Pet, isArray: true })
  list(@Query({ schema: PetQuery }) query: PetQuery): Pet[] {
    return this.pets.list(query);
  }

  @Get(":id")
  @ApiOkResponse({ standardSchema: Pet })
  @ApiNotFoundResponse({ description: "No such pet" })
  find(@Param("id", { schema: PetId }) id: number): Pet {
    return this.pets.find(id);
  }

  @Post()
  @ApiCreatedResponse({ standardSchema: Pet })
  add(@Body({ schema: NewPet }) pet: NewPet): Pet {
    return this.pets.add(pet);
  }
}
