import { SwaggerModule } from "@nestjs/swagger";
import { createApp } from "./spec.js";

async function bootstrap() {
  const { app, spec } = await createApp();
  SwaggerModule.setup("docs", app, () => spec.toDict());
  await app.listen(process.env.PORT ?? 3000, "127.0.0.1");
  console.log(`The docs are at ${await app.getUrl()}/docs`);
}

void bootstrap();
