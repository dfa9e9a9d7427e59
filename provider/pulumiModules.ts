/** A dependency of `@pulumi/pulumi` in Pulumi's own copy: its generated code accepts the values of no other. */
export function pulumisCopyOf<Module>(name: string): Module {
  return require(require.resolve(name, { paths: [require.resolve("@pulumi/pulumi")] })) as Module;
}

/** The part of `@grpc/grpc-js` that is used here. */
export interface Grpc {
  credentials: { createInsecure(): never };
  ServerCredentials: { createInsecure(): unknown };
  Metadata: new () => { add(key: string, value: Buffer): void };
  Server: new (options: object) => {
    addService(service: object, handlers: object): void;
    bindAsync(address: string, credentials: unknown, bound: (error: Error | null, port: number) => void): void;
  };
  status: { UNKNOWN: number };
}

export const grpc = (): Grpc => pulumisCopyOf("@grpc/grpc-js");
