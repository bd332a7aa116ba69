int twice(int v) { return 2 * v; }
int main() { int x = 1; for (int i = 0; i < 3; i++) x = twice(x) % 5; assert(x > 0); }
