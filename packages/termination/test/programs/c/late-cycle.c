// truth: diverges
int main() {
  int x;
  x = 0;
  while (x < 1000) {
    x = x + 1;
    if (x == 777) x = 700;
  }
}
