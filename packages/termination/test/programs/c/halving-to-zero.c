// truth: terminates
int main() {
  int x;
  while (x != 0) {
    x = x / 2;
  }
}
