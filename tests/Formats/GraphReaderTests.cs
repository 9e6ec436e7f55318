using System.Text;

namespace NativeSdp.Tests;

public sealed class GraphReaderTests
{
    [Theory]
    [InlineData("3 2\r\n2 1 1\r\n2\t3\t1\r\n")]
    [InlineData("A path\n3;2;\n1;2;1,0\n3;2;1,0\n")]
    [InlineData("c DIMACS\np edge 3 4\ne 1 2\ne 2 1\nc more\ne 2 3\ne 3 2\n")]
    [InlineData("c one, two\nc three, \"four\nc five, six\np edge 3 2\ne 1 2\ne 2 3\n")]
    public void SpellingsOfOneGraph(string text) =>
        Assert.Equal([new Edge(0, 1, 1), new Edge(1, 2, 1)], Reader(text).ReadGraph().Edges);

    [Theory]
    [InlineData("3 2\n1 2 1\n", "ends after 1 of 2 edges")]
    [InlineData("3 2\n1 2 1\n2 3", "line 3: an edge needs 3 numbers")]
    [InlineData("3 1\n1 2 1\n2 3 1\n", "more edges than")]
    [InlineData("3 1\n0 2 1\n", "a node is 0, and must be from 1 to 3")]
    [InlineData("3 1\n1 2 nan\n", "not a finite number")]
    [InlineData("3 2\n1 2 1\n2 1 5\n", "(1, 2) is 5 here and 1 on line 2")]
    [InlineData("3000000000 1\n1 2 1\n", "the number of nodes is 3000000000")]
    [InlineData("1 2 1\n", "the header must be 'nodes edges'")]
    [InlineData("words\n", "no header")]
    public void BadInputIsNamed(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Reader(text).ReadGraph()).Message);

    private static GraphReader Reader(string text) => new(new(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text"));
}
