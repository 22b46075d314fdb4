export function checkColumnUdf(..._: unknown[]): void {}
export function checkFrameUdf(..._: unknown[]): void {}
export function reportWrongUdf(..._: unknown[]): void {}
