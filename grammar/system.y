%%
a: %empty;
