import { createDecipheriv, createECDH } from "node:crypto";
import type { Connection } from "vscode-languageserver/node";
import { FETCH_TOKEN, type SealedToken, TOKEN_SEAL, type TokenRequest } from "../../protocol";

/** The token that the editor keeps for a Connect address, if it keeps one. */
export async function fetchToken(connection: Connection, remote: string): Promise<string | undefined> {
  const keys = createECDH(TOKEN_SEAL.curve);
  const request: TokenRequest = { remote, publicKey: keys.generateKeys("base64") };
  const reply = await connection.sendRequest<SealedToken>(FETCH_TOKEN, request);
  if (reply === null) return undefined;
  const key = keys.computeSecret(reply.publicKey, "base64");
  const opening = createDecipheriv(TOKEN_SEAL.cipher, key, Buffer.from(reply.nonce, "base64"));
  opening.setAuthTag(Buffer.from(reply.tag, "base64"));
  return opening.update(reply.sealed, "base64", "utf8") + opening.final("utf8");
}
