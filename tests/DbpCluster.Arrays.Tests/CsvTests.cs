using System.Numerics;
using DbpCluster.Arrays.Csv;
using DbpCluster.Arrays.Files;
using DbpCluster.Testing;
using static DbpCluster.Arrays.Tests.Fixture;

namespace DbpCluster.Arrays.Tests;

public sealed class CsvTests
{
    [Theory]
    [InlineData("1+2i", 1, 2)]
    [InlineData("(1+2j)", 1, 2)]
    [InlineData("1 - 2i", 1, -2)]
    [InlineData("-i", 0, -1)]
    [InlineData("-1+i", -1, 1)]
    [InlineData("2.5J", 0, 2.5)]
    [InlineData("1e-3+2e-3j", 1e-3, 2e-3)]
    [InlineData("-1E+3-.5E+2i", -1000, -50)]
    [InlineData("(1.-2.j)", 1, -2)]
    [InlineData("1.0 + 2.0im", 1, 2)]
    [InlineData("1+2*I", 1, 2)]
    [InlineData("-0,5", -0.5, 0)]
    [InlineData("-Inf", double.NegativeInfinity, 0)]
    [InlineData("(nan+nanj)", double.NaN, double.NaN)]
    public void A_value_reads_as_each_program_writes_it(string text, double real, double imaginary)
    {
        Assert.True(CsvNumber.TryParse(text, out var value));
        Assert.Equal(new Complex(real, imaginary), value);
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData("1+2")]
    [InlineData("1 2i")]
    [InlineData("1i+2i")]
    [InlineData("1+2+3i")]
    [InlineData("1+-2j")]
    [InlineData("1e+i")]
    [InlineData("(1+2j")]
    [InlineData("(1,2)")]
    [InlineData("(0.25)")]
    [InlineData("1.234,5")]
    public void A_value_that_is_damaged_or_has_two_readings_is_no_number(string text) =>
        Assert.False(CsvNumber.TryParse(text, out _));

    [Theory]
    [InlineData("1.5+2i,-0.25-1i\n3+0i,0+4i\n")]
    [InlineData("1.5+2i,-0.25-i\r\n3,4i")]
    [InlineData("(1.5,2) (-0.25,-1)\n(3,0) (0,4)\n")]
    [InlineData("\"(1.5, 2)\",\"(-.25, -1e0)\"\n(3,0),(0,+4)\n")]
    [InlineData(" (1.5e+00+2.0e+00j)  (-2.5e-01-1.0e+00j)\n (3.0e+00+0.0e+00j)  (0.0e+00+4.0e+00j)\n")]
    [InlineData("   1.5000 + 2.0000i  -0.2500 - 1.0000i\n   3.0000 + 0.0000i   0.0000 + 4.0000i\n")]
    [InlineData("# measured; twice\n\n1.5+2i, -0.25-1i  # first\n,\n% second\n3, 4i,\n\n")]
    [InlineData("Channel 7; Berlin, 2024\n\nuser 1,user 2\n1.5+2i,-0.25-1i\n3,4i\n")]
    [InlineData("\"a heading\nof two lines\",b\n\"1.5+2i\",\"-0.25-1i\"\n\"3\",\"4i\"\n")]
    [InlineData(",0,1\n0,(1.5+2j),(-0.25-1j)\n1,(3+0j),4j\n")]
    [InlineData("0,1\n(1.5+2j),(-0.25-1j)\n(3+0j),4j\n")]
    [InlineData("antenna,0,1\n0,(1.5+2j),(-0.25-1j)\n1,(3+0j),4j\n")]
    [InlineData(",near,far\nleft,(1.5+2j),(-0.25-1j)\nright,(3+0j),4j\n")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1.5+2i,-0.25-1i\n\"2\",3+0i,0+4i\n")]
    [InlineData("1,5+2i;-0,25-1i\n3;4i\n")]
    [InlineData("1,5+2i\t-0,25-1i\n3\t4i\n")]
    [InlineData("\"1,5+2i\",\"-0,25-1i\"\n3,4i\n")]
    [InlineData("1.5+2i,\t\u22120.25\u22121i\n3,\t4i\n")]
    [InlineData("\uFEFFsep=;\r\n1.5+2i;-0.25-1i\r\n3;4i\r\n")]
    [InlineData("Title,,\n,,\n,1.5+2i,-0.25-1i\n,3,4i\n")]
    [InlineData("```csv\n1.5+2i,-0.25-1i\n3,4i\n```\n")]
    public void A_matrix_reads_the_same_however_it_was_saved(string text)
    {
        var array = Read(text);
        Assert.Equal([2, 2], array.Shape);
        Assert.Equal([new(1.5, 2), new(-0.25, -1), new(3, 0), new Complex(0, 4)], Enumerable.Range(0, 4).Select(array.At));
    }

    [Theory]
    [InlineData("1,2\n3,4\n", 2, new[] { 1.0, 2, 3, 4 })]
    [InlineData("1.234,5.678\n", 1, new[] { 1.234, 5.678 })]
    [InlineData("1,234;5,678\n", 1, new[] { 1.234, 5.678 })]
    [InlineData("1 -2\n", 1, new[] { 1.0, -2 })]
    [InlineData("noise\n0.5\n0.25\n", 2, new[] { 0.5, 0.25 })]
    [InlineData("antennas,1\n5,6,7\n", 1, new[] { 5.0, 6, 7 })]
    [InlineData("0,1,2\n5.0,6.0,7.0\n", 1, new[] { 5.0, 6, 7 })]
    [InlineData("0e0,1\n1,0\n", 2, new[] { 0.0, 1, 1, 0 })]
    public void Real_values_give_a_real_matrix(string text, int rows, double[] expected)
    {
        var array = Read(text);
        Assert.Equal((false, rows), (array.IsComplex, array.Shape[0]));
        Assert.Equal(expected, Enumerable.Range(0, array.Count).Select(offset => array.At(offset).Real));
    }

    [Theory]
    [InlineData("# H\n\n1+2i,3\n4,5x\n", ":4: column 2 is '5x'")]
    [InlineData("sep=;\n1;2\n4;5x\n", ":3: column 2 is '5x'")]
    [InlineData("oops,3+1i\n4,5\n", ":1: column 1 is 'oops'")]
    [InlineData("about 1.5 2\n4 5\n", ":1: column 1 is 'about'")]
    [InlineData("\uFFFD1,2\n4,5\n", ":1: column 1 is '\uFFFD1'")]
    [InlineData("1+2x\n4\n", ":1: column 1 is '1+2x'")]
    [InlineData("NA,NA\n4,5\n", ":1: column 1 is 'NA'")]
    [InlineData("5,6\n#N/A,2\n4,5\n", ":2: column 1 is '#N/A'")]
    [InlineData("5,6,7\n8,,9\n", ":2: column 2 is empty")]
    [InlineData("5,6,7\n,8,9\n,8,9\n", ":2: column 1 is empty")]
    [InlineData("5,6,7\n8,9\n", ":2: this row ends at column 2, but line 1 ends at column 3")]
    [InlineData("5,6\nsecond matrix\n7,8\n", ":2: column 1 is 'second matrix'")]
    [InlineData("1+2i,3+4i\n5+6i,7.2", ":2: the file seems cut short")]
    [InlineData("1 -2i\n", ":1: '1 -2i' may be one value or two")]
    [InlineData("1,5;2\n3;4.5\n", ":2: '4.5' has a '.', but '1,5' on line 1")]
    [InlineData("1.234;5\n", ":1: the '.' in '1.234' may be a decimal mark, or may group thousands")]
    [InlineData("1,234\t5\n", ":1: the ',' in '1,234' may be a decimal mark")]
    [InlineData("0,1\n1,0\n", ":1: this row may number the columns")]
    [InlineData("0,(1+2j)\n1,(3+4j)\n", ":1: the first column may number the rows")]
    [InlineData("re,im\n5,6\n", ":1: real and imaginary parts have columns of their own")]
    [InlineData("a,b,c\n5,6,\n7,8,\n", ":1: the column 'c' has no values")]
    public void A_damaged_or_ambiguous_table_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains("H.csv" + expected, Refusal(() => Read(text)));

    [Theory]
    [InlineData("a,1+2i", "this row ends at column 2")]
    [InlineData("a,1+2i,3+", "column 3 is '3+'")]
    [InlineData("a,1+2i,3", "the file seems cut short")]
    public void A_large_table_that_was_cut_is_refused(string end, string expected)
    {
        var rows = string.Concat(Enumerable.Repeat("a,1+2i,3+4i\n", 100_000));
        Assert.Contains($"H.csv:100001: {expected}", Refusal(() => CsvMatrix.List("H.csv", rows + end)));
    }

    [Fact]
    public void A_large_table_needs_no_line_end_after_its_last_row() =>
        Assert.Equal([100_000, 2], Read(string.Join('\n', Enumerable.Repeat("a,1+2i,3+4i", 100_000))).Shape);

    private static NumericArray Read(string text)
    {
        using var folder = new TempFolder();
        using var file = ArrayFile.Open(folder.Write("H.csv", text));
        return file.Read("data");
    }

    [Theory]
    [InlineData("(1,5);(2,5)\n")]
    [InlineData("3,5\t(2,5)\n")]
    public void Brackets_that_may_be_an_accountant_s_minus_are_not_taken_for_a_complex_pair(string text)
    {
        using var folder = new TempFolder();
        Assert.Contains("but must be a number", Refusal(() => ArrayFile.Open(folder.Write("a.csv", text))));
    }
}
