"""The words of column headings, totals and cross-sections.

Case and accents are ignored. ``_`` is a space, and ``*`` is any run of letters, for compounds
and endings. Chinese, Japanese and Korean words match anywhere in a text.
"""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby

_WORDS = {
    "length": """length* *length lenght* lengh legth len lgth lng lg *lange *langen *laenge
        *laengen longueur* long longitud* largo largos comprimento* compr comp длин* дл 長さ
        長 长 전장 길이 lunghezz* lengte* *lengte długość* délka uzunluk langd lengde pituus
        довжин* panjang chiều_dài""",
    "width": """width* *width *breite *breiten largeur* laize* ancho* anchura* largura* ширин*
        幅 巾 宽 寬 폭 larghezz* breedte szerokość""",
    "size": """size* dimension* dim measure* cut cuts cutting mass masse *schnittmass
        abmessung* zuschnitt* taille cote cotes mesure* coupe* medida* tamaño* tamanho* corte
        cortes размер* 寸法 尺寸 サイズ misura""",
    "piece": """cut cuts cutting piece* part parts item each unit unitaria unitario unitaire
        single required requested order ordered demand* slit zuschnitt* schnitt* säge* teil*
        stück* einzel* coupe débit corte pieza* peça* requerid* детал* отрез* рез* заготовк*
        切断 切割 下料 零件 部材 单根 需求""",
    "total": """σ total* *total totaux sum sums *summe gesamt* insgesamt ges somme suma soma
        cumul* tot totaal razem toplam итог* всего общ* сумм* 合計 合计 总 總 総 小計 小计
        共计 합계""",
    "sum": """σ
        total totals totale totales totaux subtotal sub sum sums *summe gesamt insgesamt
        somme suma soma totaal razem итог итого всего сумма 合計 合计 总计 總計 総計 小計 小计
        共计 합계""",
    "stock": """stock* raw master jumbo parent mother inventory supply standard
        material_length lager* roh* stangen* ausgangs* liefer* bestand brut* comercial estoque
        inventario хлыст* склад* исходн* 原料 原材 母材 定尺 素材 在庫 库存 母卷""",
    "quantity": """quantity quantities qty* *qty qnty qnt quant quan qt qtt qte qté quantité*
        count counts demand* no_of nos_of number_of num_of nr_of no_off *anzahl anz *menge
        *stückzahl stueckzahl bedarf nombre nbre nb cantidad* cant ctd quantidade* qtd qtde
        qtdade количеств* кол колво 数量 數量 本数 個数 个数 根数 件数 支数 枚数 員数 台数
        需求量 必要数 수량 개수 quantità qta aantal ilość počet adet antal määrä кількість
        jumlah số_lượng""",
    "count": """sets members how_many howmany barras barres stäbe
        pcs pc pieces units amount nos copies bars rolls reels parts cuts times
        repeat* frequency freq required req reqd needed need ordered orders stück stueck stk
        stck st pces unités piezas pzas pzs unidades uds unid peças шт штук* szt sztuk pezzi
        数 數""",
    "serial": """no nr n # num number numero nummer номер п_п 序号""",
    "available": """availab* avail on_hand in_stock verfügbar* vorrat disponi* наличи* остаток
        在庫 库存""",
    "material": """material* matl mat matière* matériau* profil* *profil *profile perfil*
        section grade alloy species diameter dia diam diamètre diametro *durchmesser ø ⌀ φ ф
        gauge thickness thick thk colour color finish werkstoff* *querschnitt *stärke dicke
        güte farbe holzart épaisseur couleur nuance essence espesor calibre sección espessura
        bitola seção cor bar_size rebar_size bar_type rebar_type steel_type stock_type
        wood_type wood lumber w_x_h w_x_t t_x_w h_x_w b_x_h материал* профил* сечени* диаметр*
        сортамент толщин* цвет марка_стали 材質 材质 材料 材種 鋼種 钢种 規格 规格 型材 型号
        断面 截面 径 徑 厚 颜色 牌号 재질 규격 od o_d dn nps nominal_bore nominal_size pipe_size
        tube_size wall_thk sch sdr gage ga awg swg caliper calliper nennweite wandung *dicke
        diametre diâmetro ду стенк* 呼び 口径 通径""",
    "paper weight": """gsm g_m gr_m grammage grammatur* basis_weight basis_wt paper_weight
        flächengewicht papiergewicht gramaje gramatura gramagem граммаж* плотност* г_м 坪量 米坪
        連量 斤量 克重 定量""",
    "kind": """type kind category series shape height depth typ art sorte höhe tipo clase
        altura hauteur numero_barra тип вид высота 種類 種別 种类 类型 类别 wall schedule pn class
        density temper coating treatment quality ply core bore mil mils wand dichte klasse qualität
        oberfläche beschichtung paroi densité classe qualité finition pared densidad calidad
        acabado parede densidade qualidade acabamento класс сорт покрыти* 等級 等级 密度 表面""",
    "label": """label* name *name names mark description desc designation part piece item
        member element* component tag title *bezeichnung benennung beschreibung *teil nom
        libellé repère nombre etiqueta descripción pieza marca nome descrição rótulo peça
        наименован* назван* обозначен* деталь марка имя 名 部材 部品 零件 符号 标签 ラベル
        품명 이름 descrizione naam nazwa""",
    "code": """番号 编号
        id ref reference référence referencia pos position posición posição code código
        sku order job customer index line row article artikel* auftrag* kunde lfd commande
        client pedido cliente поз позиция артикул заказ код 品番 订单 注文 客户""",
    "cost": """cost* price* *preis kosten prix coût precio preço custo цена стоимость 価格
        単価 价格 单价 成本 吨价 米价 eur usd gbp chf руб""",
    "price unit": """price_unit price_uom price_basis pricing_unit cost_unit preiseinheit
        unité_de_prix unidad_de_precio unidade_de_preço единица_цены 価格単位 计价单位""",
    "by the metre": """meterpreis laufmeter* lfm lfdm lm ml пм погонн* メートル メーター 每米
        米价 米単価""",
    "by the foot": """lf lft lnft""",
    "bulk": """kilo* quilo* tonel* tonnen* mt cwt gram grams sq sqm sqft square cubic cbm qm kubik*
        mbf bf board_foot board_ft тонн* тн килограмм* куб* キロ トン 吨 噸 公斤 千克 平米 平方
        立米 立方""",
    "weight": """weight* wt kg kgs lb lbs ton tons tonne* *gewicht poids peso masa massa вес
        масса кг 重 質量""",
    "other": """flange angle* mitre miter deg date due week note* comment* remark* waste scrap
        offcut* leftover remaining kerf trim tolerance allowance area volume priority floor
        level phone *winkel gehrung* *datum *termin bemerkung* verschnitt rest* chute*
        remarque* ángulo fecha data desperdicio sobra* observa* угол дата примечан* отход*
        角度 日期 納期 備考 备注 余料 端材""",
    "unit": """unit units uom einheit unité unidad unidade ед единица 単位 单位""",
    "remark": """all are is note given measurements list unless otherwise noted stated specified
        alle angaben sind toutes tous les sont todas todos las los as os están estão все указаны
        даны 均为 为""",
    "kerf": """kerf blade schnittfuge sägeblatt* sägeschnitt trait_de_scie lame пропил* 刃厚 切り代
        切断代 锯缝 锯口 saw_cut saw_width saw_thickness cut_loss schnittspalt schnittverlust
        sangría espesor_de_corte espesor_de_sierra pérdida_por_corte espessura_de_corte
        espessura_da_serra perda_de_corte толщина_реза 切りしろ 刀缝""",
    "trim": """trim trimming anschnitt besäum* *beschnitt affranchi* rognage rogne refile despunte
        refilo desponte торцовк* подрезк* обрезка トリム 端切 耳切 ハナ切 修边 切边 切头""",
    "switch": """enabled enable active include included exclude excluded skip ignore done
        completed cancelled canceled status aktiv erledigt storniert actif statut activo ativo
        estado статус 状態 状态""",
    "outstanding": """to_produce remaining outstanding balance open shortage
        offen rest reste restant* pendiente* pendente* saldo falta* остаток осталось 残 剩余""",
    "bundle": """pair pairs pr set sets dozen doz pack packs box boxes bundle* paar satz bund
        paire* jeu par pares juego* jogo* пар пара компл* 組 组 套 对 対 束""",
    "statistic": """average avg mean median min minimum max maximum longest shortest mittelwert
        durchschnitt moyenne promedio média среднее 平均 最大 最小""",
    "filler": """of the de del da do des du la le der in en em per por par pro je в grand
        geral general général""",
}
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[#⌀]")
_LATIN_END = "\u0370"

BAR_DIAMETERS = frozenset(map(str, (6, 8, 10, 12, 13, 14, 16, 18, 19, 20, 22, 25, 28, 29, 32, 40)))
_SECTION = (
    r"\d ?(?:\"|mm)? ?[x×х*] ?\d|[ø⌀φ] ?\d"
    r"|\b(?:ipe|ipn|he[abm]|up[ne]|unp|[srch][hs]s|pfc|ub|uc|dn) ?-?\d"
    rf"|^(?:db|rb|d|t|y|h|r|n|ф) ?(?:{'|'.join(sorted(BAR_DIAMETERS))})$"
)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The words of ``text`` in lower case without accents, one space apart."""
    text = _CAMEL_HUMP.sub(" ", text[:200]).replace("º", " ").replace("°", " ")
    if text.isascii():
        return " ".join(_TOKEN.findall(text.lower()))
    letters = unicodedata.normalize("NFKD", text).casefold()
    tokens = _TOKEN.findall("".join(c for c in letters if not unicodedata.combining(c)))
    return " ".join("".join(run) for token in tokens for _, run in groupby(token, _is_east_asian))


@lru_cache(maxsize=2**14)
def has(kind: str, folded: str) -> bool:
    """Whether a folded text has a word of this kind."""
    words, starts, ends, anywhere = _matchers(kind, folded.isascii())
    padded = f" {folded} "
    return any(part in padded for part in anywhere) or any(
        word in words or word.startswith(starts) or word.endswith(ends) for word in folded.split()
    )


def names_a_section(text: str) -> bool:
    """Whether ``text`` names a cross-section, as 40x40, IPE 200, Ø12 and DB16 do."""
    text = text[:200].lower()
    return any(map(str.isdigit, text)) and bool(re.search(_SECTION, text))


def _is_east_asian(letter: str) -> bool:
    # As a regular expression, these ranges take milliseconds to compile.
    return "\u1100" <= letter <= "\u11ff" or "\u3040" <= letter <= "\u9fff"


@cache
def _matchers(
    kind: str, only_latin: bool
) -> tuple[set[str], tuple[str, ...], tuple[str, ...], list[str]]:
    words, starts, ends, anywhere = set(), [], [], []
    for entry in _WORDS[kind].split():
        if only_latin and entry.lstrip("*")[0] >= _LATIN_END:
            continue
        word = fold(entry)
        if _is_east_asian(word[0]):
            anywhere.append(word)
        elif " " in word:
            anywhere.append(f" {word} ")
        elif entry.endswith("*"):
            starts.append(word)
        elif entry.startswith("*"):
            ends.append(word)
        else:
            words.add(word)
    return words, tuple(starts), tuple(ends), anywhere
