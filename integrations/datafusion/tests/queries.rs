use datafusion::arrow::array::{
    ArrayRef, AsArray, Float64Array, Int32Array, RecordBatch, StringArray,
};
use datafusion::arrow::datatypes::Float64Type;
use datafusion::datasource::MemTable;
use datafusion::logical_expr::Volatility;
use datafusion::prelude::{DataFrame, SessionConfig, SessionContext};
use expr_core::{Expr, Parser};
use expr_datafusion::{formula, register, register_with};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn context() -> SessionContext {
    let batch = RecordBatch::try_from_iter([
        (
            "x",
            Arc::new(Float64Array::from(vec![Some(9.0), Some(0.5), None, Some(2.0)])) as ArrayRef,
        ),
        ("n", Arc::new(Int32Array::from(vec![9, 1, 2, 3]))),
        ("It's A.b", Arc::new(Float64Array::from(vec![9.0, 10.0, 20.0, 30.0]))),
        ("label", Arc::new(StringArray::from(vec!["1"; 4]))),
    ])
    .unwrap();
    let context = SessionContext::new();
    register(&context);
    context.register_batch("runs", batch.slice(1, 3)).unwrap();
    context.register_batch("nothing", batch.slice(0, 0)).unwrap();
    context
}

async fn last_column(frame: DataFrame) -> Vec<Option<f64>> {
    let batches = frame.collect().await.unwrap();
    batches
        .iter()
        .flat_map(|batch| batch.columns().last().unwrap().as_primitive::<Float64Type>())
        .collect()
}

#[tokio::test]
async fn values() {
    let f = Expr::parse("a * exp(-k * t)").unwrap();
    let at = |point: [f64; 3]| f.eval(&point).ok();
    for (query, expected) in [
        (
            "formula('a * exp(-k * t)', n, 0.3, x) from runs",
            vec![at([1.0, 0.3, 0.5]), None, at([3.0, 0.3, 2.0])],
        ),
        (
            "formula('a + b', cast(n as decimal(9, 2)), cast(x as real)) from runs",
            vec![Some(1.5), None, Some(5.0)],
        ),
        ("formula('diff(t^3, t)', n) from runs", vec![Some(3.0), Some(12.0), Some(27.0)]),
        ("formula('max(a, b)', n, null) from runs", vec![None; 3]),
        ("formula('2^3') from runs", vec![Some(8.0); 3]),
        ("formula('2a', 4)", vec![Some(8.0)]),
        ("formula('2a', x) from nothing", vec![]),
        ("formula('s = a + b; d = a - b', n, x)['d'] from runs", vec![Some(0.5), None, Some(1.0)]),
        ("formula('[a, 2a]', n)['result[1]'] from runs", vec![Some(2.0), Some(4.0), Some(6.0)]),
    ] {
        let frame = context().sql(&format!("select {query}")).await.unwrap();
        assert_eq!(last_column(frame).await, expected, "{query}");
    }
}

/// A sum lets go of each batch's output, which the next may then use. Collecting holds them all.
#[tokio::test]
async fn no_batch_overwrites_or_shows_the_values_of_another() {
    let batches = [0..100, 100..200, 200..250, 250..350, 350..450].map(|rows| {
        let x = Arc::new(Float64Array::from_iter_values(rows.map(f64::from)));
        RecordBatch::try_from_iter([("x", x as ArrayRef)]).unwrap()
    });
    let context = SessionContext::new_with_config(SessionConfig::new().with_target_partitions(1));
    register(&context);
    let table = MemTable::try_new(batches[0].schema(), vec![batches.to_vec()]).unwrap();
    context.register_table("runs", Arc::new(table)).unwrap();
    for (term, expected) in [
        ("formula('2a', x)", (0..450).map(|x| f64::from(2 * x)).collect()),
        ("sum(formula('2a', x))", vec![202_050.0]),
        ("sum(formula('a + 1', formula('2a', x)) - formula('a', x))", vec![101_475.0]),
    ] {
        let frame = context.sql(&format!("select {term} from runs")).await.unwrap();
        let expected: Vec<_> = expected.into_iter().map(Some).collect();
        assert_eq!(last_column(frame).await, expected, "{term}");
    }
}

#[tokio::test]
async fn a_frame_finds_columns_by_exact_name() {
    let frame = context().table("runs").await.unwrap();
    assert!(frame.clone().with_column("y", formula("X").unwrap()).is_err());
    let frame =
        frame.with_column("y", formula("`It's A.b` + n # '); drop table runs; --").unwrap());
    assert_eq!(last_column(frame.unwrap()).await, [11.0, 22.0, 33.0].map(Some));
}

#[tokio::test]
async fn mistakes_stop_the_planning() {
    for (call, message) in [
        ("formula('1 + * a', x)", "before `*`\n  1 + * a\n      ^"),
        ("formula('a + bc', x)", "but gets 1\n  a + bc\n      ^^"),
        ("formula('a', x, n)", "but gets 2"),
        ("formula('2 * a', label)", "its column is Utf8\n  2 * a\n      ^"),
        ("formula(label, x)", "string literal"),
    ] {
        let error = context().sql(&format!("select {call} from runs")).await.unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[tokio::test]
async fn calls_with_effects_run_once_for_each_row_that_is_not_null() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let parser = Parser::new().function("count", |x: f64| x + CALLS.fetch_add(1, Relaxed) as f64);
    let context = context();
    let formulas = register_with(&context, parser, Volatility::Volatile);
    for (columns, calls) in [
        ("formula('count(0)') as a", 3),
        ("formula('count(v)', x) as a, formula('count(v)', x) as b", 4),
    ] {
        context.sql(&format!("select {columns} from runs")).await.unwrap().collect().await.unwrap();
        assert_eq!(CALLS.swap(0, Relaxed), calls, "{columns}");
    }
    let frame = context
        .table("runs")
        .await
        .unwrap()
        .with_column("y", formulas.formula("count(x)").unwrap());
    assert_eq!(last_column(frame.unwrap()).await, [Some(0.5), None, Some(3.0)]);
}

#[tokio::test]
async fn a_run_end_encoded_column_with_nulls() {
    use datafusion::arrow::array::RunArray;
    let values = Float64Array::from(vec![Some(1.5), None]);
    let runs = RunArray::try_new(&Int32Array::from(vec![2, 3]), &values).unwrap();
    let context = context();
    let batch = RecordBatch::try_from_iter([("x", Arc::new(runs) as ArrayRef)]).unwrap();
    let frame = context.read_batch(batch).unwrap().with_column("y", formula("2x").unwrap());
    assert_eq!(last_column(frame.unwrap()).await, [Some(3.0), Some(3.0), None]);
}
