import { Model } from "../core/value";

export class Reader extends Model {
  constructor(readonly streaming: boolean) {
    super();
  }
}
