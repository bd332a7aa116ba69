// truth: terminates
int main() {
  int x, y;
  if (x > 0 && y > 0) while (x != y) {
    if (x > y) x = x - y;
    else y = y - x;
  }
}
