// The declaration of every kind, and nothing else.
export {};
