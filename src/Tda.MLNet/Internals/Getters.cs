using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Internals;

/// <summary>Reads a column as another type, by ML.NET's standard conversions.</summary>
internal static class Getters
{
    public static ValueGetter<double> Number(DataViewRow row, DataViewSchema.Column column) =>
        RowCursorUtils.GetGetterAs<double>(NumberDataViewType.Double, row, column.Index);

    /// <summary>Any scalar column as text. A missing number or key is empty.</summary>
    public static Func<string> Text(DataViewRow row, DataViewSchema.Column column)
    {
        var get = RowCursorUtils.GetGetterAsStringBuilder(row, column.Index);
        var text = new StringBuilder();
        return () =>
        {
            get(ref text);
            return column.Type is NumberDataViewType && text.Equals("?".AsSpan()) ? "" : text.ToString();
        };
    }

    public static ValueGetter<VBuffer<double>> Numbers(DataViewRow row, DataViewSchema.Column column) =>
        RowCursorUtils.GetVecGetterAs<double>(NumberDataViewType.Double, row, column.Index);
}
